using Logherd.Analysis.Comparison;
using Logherd.Features.Health;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Trends;

/// <summary>How one test differs between two pushes or jobs. A side is null where the test is absent.</summary>
internal sealed record TestDifference(
    ChangeKind Change,
    string Test,
    string? Subsuite,
    string? Platform,
    string? Options,
    string JobName,
    ComparedOutcome? Before,
    ComparedOutcome? After,
    double? BeforeMs,
    double? AfterMs,
    string JobGuid);

/// <summary>Two pushes, or two jobs, test by test.</summary>
internal sealed class Comparisons(Database database)
{
    /// <summary>Without another revision, the push is compared with its baseline.</summary>
    public Listing<TestDifference> OfPushes(Project project, string revision, string? with) =>
        database.Compute(session => ComparePushesAsync(session, project, revision, with));

    public Listing<TestDifference> OfJobs(Project project, string guid, string with) =>
        database.Compute(session => CompareJobsAsync(session, project, guid, with));

    private static async Task<IEnumerable<TestDifference>> ComparePushesAsync(
        Session session, Project project, string revision, string? with)
    {
        var history = await PushHistory.OpenAsync(session, project.Id);
        var after = await history.GetAsync(await PushFinder.RequireAsync(session, project, revision));
        var before = with is not null
            ? await history.GetAsync(await PushFinder.RequireAsync(session, project, with))
            : (await Ancestry.FindAsync(session, project.Id, history, after)).Baseline
                ?? throw new InvalidFieldException(
                    "with", "is required, since this push has no known base or earlier push");
        await ExpiredResults.RefusePushAsync(session, after.Id);
        await ExpiredResults.RefusePushAsync(session, before.Id);
        var window = await PushWindow.OpenAsync(session, project.Id, [before, after]);
        var jobs = await JobEndings.LoadAsync(session, window.PushIds);
        var results = (await LoadAsync(window, jobs))
            .GroupBy(result => result.Run.TestId)
            .SelectMany(test => Configuration.Group(test, result => result.Job))
            .SelectMany(group => group.Runs, (group, result) => (Result: result, group.Configuration))
            .ToLookup(each => each.Result.Job.PushId, each => ToCompared(each.Result, each.Configuration));
        var changes = ResultComparison.Compare(results[before.Id], results[after.Id]);

        // The tests of a job whose results are not in yet are neither gone nor added.
        var logs = await JobEndings.LoadLogsAsync(session, jobs);
        var awaited = jobs
            .Where(job => job.Result == JobResults.Unknown || logs[job.Id].Any(log => log.IsUnread))
            .Select(job => (job.PushId, job.Kind))
            .ToHashSet();
        return await DescribeAsync(session, jobs, changes, (change, job) => change switch
        {
            ChangeKind.Gone => !awaited.Contains((after.Id, job.Kind)),
            ChangeKind.Added => !awaited.Contains((before.Id, job.Kind)),
            _ => true,
        });
    }

    private static async Task<IEnumerable<TestDifference>> CompareJobsAsync(
        Session session, Project project, string guid, string with)
    {
        var before = await ExpiredResults.RequireJobAsync(session, project, with);
        var after = await ExpiredResults.RequireJobAsync(session, project, guid);
        var history = await PushHistory.OpenAsync(session, project.Id);
        HistoryPush[] pushes = [await history.GetAsync(before.PushId), await history.GetAsync(after.PushId)];
        var window = await PushWindow.OpenAsync(session, project.Id, pushes);
        var jobs = (await JobEndings.LoadAsync(session, window.PushIds))
            .FindAll(job => job.Id == before.Id || job.Id == after.Id);
        var results = (await LoadAsync(window, jobs))
            .ToLookup(result => result.Job.Id, result => ToCompared(result, default));
        var changes = ResultComparison.Compare(results[before.Id], results[after.Id]);
        return await DescribeAsync(session, jobs, changes, isShown: (_, _) => true);
    }

    /// <summary>
    /// A test with a failure that stands has failed in that job, whatever else the job says under its name.
    /// </summary>
    private static async Task<List<JobResult>> LoadAsync(PushWindow window, List<EndedJob> jobs)
    {
        var byId = jobs.ToDictionary(job => job.Id, job => (WindowJob)job);
        var failures = await StoredFailure.OfJobsAsync(window, byId.Keys, "test_id + 0 IS NOT NULL");
        var failed = failures.Where(row => row.Stands)
            .Select(row => (row.JobId, TestId: row.TestId!.Value))
            .ToHashSet();
        var results = await PackedResults.ReadAsync(window.Session, byId).SelectMany(log => log).ToListAsync();
        results.RemoveAll(result =>
            result.Run.Ending.Outcome != RunEnding.Failed && failed.Contains((result.Job.Id, result.Run.TestId)));

        // A test that crashed may have no result at all.
        var ending = new RunEnding(RunEnding.Failed, Status: "", Attempts: 1);
        results.AddRange(
            failed.Select(test => new JobResult(byId[test.JobId], 0, new PackedRun(test.TestId, ending, null))));
        return results;
    }

    private static ComparedResult<Key> ToCompared(JobResult result, Configuration configuration)
    {
        var outcome = result.Run.Ending.Outcome switch
        {
            RunEnding.Passed => ComparedOutcome.Passed,
            RunEnding.Failed => ComparedOutcome.Failed,
            _ => ComparedOutcome.Skipped,
        };
        return new(new Key(result.Run.TestId, configuration), result.Job.Id, outcome, result.Run.DurationMs);
    }

    private static async Task<IEnumerable<TestDifference>> DescribeAsync(
        Session session,
        List<EndedJob> jobs,
        IReadOnlyList<TestChange<Key>> changes,
        Func<ChangeKind, EndedJob, bool> isShown)
    {
        var byId = jobs.ToDictionary(job => job.Id);
        var names = await CatalogTest.LoadNamesAsync(session, changes.Select(change => change.Test.TestId));
        return
            from change in changes
            let job = byId[(change.After ?? change.Before)!.Value.JobId]
            let test = names[change.Test.TestId]
            where isShown(change.Kind, job)
            select new TestDifference(
                change.Kind, test.Name, test.Subsuite, job.Platform, job.Options, job.Name,
                change.Before?.Outcome, change.After?.Outcome,
                change.Before?.DurationMs?.Rounded(), change.After?.DurationMs?.Rounded(), job.Guid);
    }

    private readonly record struct Key(long TestId, Configuration Configuration);
}
