using Logherd.Analysis.Comparison;
using Logherd.Analysis.Metrics;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Trends;

internal sealed record SlowTest(
    string Test,
    string? Subsuite,
    string? Platform,
    string? Options,
    string? JobName,
    int Runs,
    double MedianMs,
    double MaxMs) : IConfiguredTest;

/// <summary>A test that has been slower since some revision.</summary>
internal sealed record SlowingTest(
    string Test,
    string? Subsuite,
    string? Platform,
    string? Options,
    string? JobName,
    int Runs,
    double BeforeMs,
    double AfterMs,
    double AddedMs,
    string Since) : IConfiguredTest;

/// <summary>The slowest tests, and those that are getting slower. Only passing runs count.</summary>
internal sealed class TestDurations(Database database)
{
    private const int PushesForSlowest = 10;
    private const int PushesForSlowdowns = 50;

    public Listing<SlowTest> Slowest(Project project, WindowRequest request) => database.Compute(async session =>
    {
        var (window, _) = await request.OpenAsync(session, project, PushesForSlowest, prefersDefaultBranch: true);
        var rows = await MeasureAsync(window, runs => SummaryStatistics.Of([.. runs.Select(run => run.DurationMs)]));
        return rows.OrderByDescending(row => row.Figures.Median).Select(Describe);
    });

    public Listing<SlowingTest> Slowdowns(Project project, WindowRequest request) => database.Compute(async session =>
    {
        var (window, _) = await request.OpenAsync(session, project, PushesForSlowdowns, prefersDefaultBranch: true);
        var rows = await MeasureAsync(window, Slowdown.Find);
        return rows.OrderByDescending(row => row.Figures.AddedMs).Select(Describe);
    });

    private static SlowTest Describe(Row<SummaryStatistics> row)
    {
        var (test, (platform, options, jobName), runs, durations) = row;
        return new SlowTest(
            test.Name, test.Subsuite, platform, options, jobName, runs,
            durations.Median.Rounded(), durations.Max.Rounded());
    }

    private static SlowingTest Describe(Row<Slowdown> row)
    {
        var (test, (platform, options, jobName), runs, change) = row;
        return new SlowingTest(
            test.Name, test.Subsuite, platform, options, jobName, runs,
            change.BeforeMs.Rounded(), change.AfterMs.Rounded(), change.AddedMs.Rounded(), change.Since.Push.Revision);
    }

    private static async Task<IEnumerable<Row<T>>> MeasureAsync<T>(
        PushWindow window, Func<IEnumerable<TimedRun>, T?> measure)
        where T : class
    {
        var found = new List<(long TestId, Configuration Configuration, int Runs, T Figures)>();

        // One platform at a time bounds what is held in memory.
        foreach (var jobs in (await window.LoadJobsAsync()).GroupBy(job => (job.Value.Platform, job.Value.Options)))
        {
            foreach (var (testId, durations) in await LoadDurationsAsync(window, jobs.ToDictionary()))
            {
                foreach (var (configuration, runs) in Configuration.Group(durations, run => run.Job))
                {
                    var timed = runs.Select(run => new TimedRun(window.KeyOf(run.Job.PushId), run.Job.Id, run.Ms));
                    if (measure(timed) is { } figures)
                    {
                        found.Add((testId, configuration, runs.Count, figures));
                    }
                }
            }
        }

        var names = await CatalogTest.LoadNamesAsync(window.Session, found.Select(test => test.TestId));
        return found.Select(test => new Row<T>(names[test.TestId], test.Configuration, test.Runs, test.Figures));
    }

    private static async Task<Dictionary<long, List<(WindowJob Job, double Ms)>>> LoadDurationsAsync(
        PushWindow window,
        Dictionary<long, WindowJob> jobs)
    {
        var byTest = new Dictionary<long, List<(WindowJob, double)>>();
        await foreach (var log in PackedResults.ReadAsync(window.Session, jobs))
        {
            var timed = log.Where(result => result.Run is { Ending.Outcome: RunEnding.Passed, DurationMs: not null });
            foreach (var (job, _, run) in timed)
            {
                if (!byTest.TryGetValue(run.TestId, out var durations))
                {
                    byTest[run.TestId] = durations = [];
                }

                durations.Add((job, run.DurationMs!.Value));
            }
        }

        return byTest;
    }

    private sealed record Row<T>(TestName Test, Configuration Configuration, int Runs, T Figures);
}
