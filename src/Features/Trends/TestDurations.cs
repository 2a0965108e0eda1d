using Logherd.Analysis.Comparison;
using Logherd.Analysis.Metrics;
using Logherd.Features.History;

namespace Logherd.Features.Trends;

/// <summary>The slowest tests, and those that are getting slower. Only passing runs count.</summary>
internal static class DurationLists
{
    private const int PushesForSlowest = 10;
    private const int PushesForSlowdowns = 50;

    private static readonly ComputedList<Row<SummaryStatistics>> Slowest = Begin<SummaryStatistics>("slowest")
        .Real("median_ms", row => row.Figures.Median)
        .Real("max_ms", row => row.Figures.Max);

    private static readonly ComputedList<Row<Slowdown>> Slowdowns = Begin<Slowdown>("slowdowns")
        .Real("before_ms", row => row.Figures.BeforeMs)
        .Real("after_ms", row => row.Figures.AfterMs)
        .Real("added_ms", row => row.Figures.AddedMs)
        .Text("since", row => row.Figures.Since.Push.Revision);

    public static void MapDurations(this IEndpointRouteBuilder project)
    {
        const string branch = "Read this branch, and not the main line.";
        var slowest = Slowest.Map(project, "/slowest", FindSlowestAsync)
            .Describe("Tests by median duration, slowest first");
        WindowRequest.Describe(slowest.WithParameter("branch", branch), PushesForSlowest);
        var slowdowns = Slowdowns.Map(project, "/slowdowns", FindSlowdownsAsync)
            .Describe("Tests that are getting slower");
        WindowRequest.Describe(slowdowns.WithParameter("branch", branch), PushesForSlowdowns);
    }

    public static Task<ComputedRows> OpenSlowestAsync(HttpContext context, Session session) =>
        Slowest.OpenAsync(context, session, FindSlowestAsync);

    public static Task<ComputedRows> OpenSlowdownsAsync(HttpContext context, Session session) =>
        Slowdowns.OpenAsync(context, session, FindSlowdownsAsync);

    private static ComputedList<Row<T>> Begin<T>(string plural) => new ComputedList<Row<T>>(plural)
        .Text("test", row => row.Test.Name)
        .Text("subsuite", row => row.Test.Subsuite)
        .Text("platform", row => row.Configuration.Platform)
        .Text("options", row => row.Configuration.Options)
        .Text("job_name", row => row.Configuration.JobName)
        .Integer("runs", row => row.Runs);

    private static async Task<IEnumerable<Row<SummaryStatistics>>> FindSlowestAsync(
        HttpContext context, Session session)
    {
        var request = await WindowRequest.ReadAsync(context, session, PushesForSlowest, defaultsToMain: true);
        var rows =
            await MeasureAsync(request.Window, runs => SummaryStatistics.Of([.. runs.Select(run => run.DurationMs)]));
        return rows.OrderByDescending(row => row.Figures.Median);
    }

    private static async Task<IEnumerable<Row<Slowdown>>> FindSlowdownsAsync(HttpContext context, Session session)
    {
        var request = await WindowRequest.ReadAsync(context, session, PushesForSlowdowns, defaultsToMain: true);
        return (await MeasureAsync(request.Window, Slowdown.Find)).OrderByDescending(row => row.Figures.AddedMs);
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

        var names = await Results.CatalogTest.LoadNamesAsync(window.Session, found.Select(test => test.TestId));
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
