using Logherd.Analysis.Comparison;
using Logherd.Features.Health;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Trends;

/// <summary>Two pushes, or two jobs, test by test.</summary>
internal static class ComparisonList
{
    private static readonly ComputedList<Difference> List = new ComputedList<Difference>("changes")
        .Text("change", row => EnumNames.Of(row.Change.Kind))
        .Text("test", row => row.Test.Name)
        .Text("subsuite", row => row.Test.Subsuite)
        .Text("platform", row => row.Job.Platform)
        .Text("options", row => row.Job.Options)
        .Text("job_name", row => row.Job.Name)
        .Text("before", row => row.Change.Before is { } before ? EnumNames.Of(before.Outcome) : null)
        .Text("after", row => row.Change.After is { } after ? EnumNames.Of(after.Outcome) : null)
        .Real("before_ms", row => row.Change.Before?.DurationMs)
        .Real("after_ms", row => row.Change.After?.DurationMs)
        .Text("job_guid", row => row.Job.Guid);

    public static void MapComparisons(this IEndpointRouteBuilder project)
    {
        List.Map(project, "/pushes/{revision}/compare", ComparePushesAsync)
            .Describe("How a push's tests differ from another push's")
            .WithParameter("with", "The revision to compare with. The default is the base, or the push before.");
        List.Map(project, "/jobs/{guid}/compare", CompareJobsAsync)
            .Describe("How a job's tests differ from another job's")
            .WithParameter("with", "The guid of the job to compare with.", isRequired: true);
    }

    private static Task<IEnumerable<Difference>> ComparePushesAsync(HttpContext context, Session session) =>
        ComparePushesAsync(
            session, context.Project(), context.RouteText("revision"), context.Take("with").Text("with"));

    /// <summary>Without another revision, the push is compared with its baseline.</summary>
    public static async Task<IEnumerable<Difference>> ComparePushesAsync(
        Session session, Project project, string revision, string? with)
    {
        var lines = await PushHistory.OpenAsync(session, project.Id);
        var after = await lines.GetAsync(await PushFinder.RequireAsync(session, project, revision));
        var before = with is not null
            ? await lines.GetAsync(await PushFinder.RequireAsync(session, project, with))
            : (await Ancestry.FindAsync(session, project.Id, lines, after)).Baseline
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
        var differences = await DescribeAsync(session, jobs, changes);

        // The tests of a job whose results are not in yet are neither gone nor added.
        var logs = await JobEndings.LoadLogsAsync(session, jobs);
        var awaited = jobs
            .Where(job => job.Result == JobResults.Unknown || logs[job.Id].Any(log => log.IsUnread))
            .Select(job => (job.PushId, job.Kind))
            .ToHashSet();
        return differences.Where(row => row.Change.Kind switch
        {
            ChangeKind.Gone => !awaited.Contains((after.Id, row.Job.Kind)),
            ChangeKind.Added => !awaited.Contains((before.Id, row.Job.Kind)),
            _ => true,
        });
    }

    private static async Task<IEnumerable<Difference>> CompareJobsAsync(HttpContext context, Session session)
    {
        var before = await FindJobAsync(context.Take("with").RequiredText("with"));
        var after = await FindJobAsync(context.RouteText("guid"));
        var lines = new PushHistory(session, context.Project().Id, mainBranch: null);
        HistoryPush[] pushes = [await lines.GetAsync(before.PushId), await lines.GetAsync(after.PushId)];
        var window = await PushWindow.OpenAsync(session, context.Project().Id, pushes);
        var jobs = (await JobEndings.LoadAsync(session, window.PushIds))
            .FindAll(job => job.Id == before.Id || job.Id == after.Id);
        var results = (await LoadAsync(window, jobs))
            .ToLookup(result => result.Job.Id, result => ToCompared(result, default));
        return await DescribeAsync(session, jobs, ResultComparison.Compare(results[before.Id], results[after.Id]));

        async Task<(long Id, long PushId)> FindJobAsync(string guid)
        {
            const string sql = "SELECT id, push_id FROM jobs WHERE project_id = @Id AND guid = @guid";
            await ExpiredResults.RefuseJobAsync(session, context.Project(), guid);
            return await session.QueryAsync<(long, long)>(sql, new { context.Project().Id, guid }) is [var job]
                ? job
                : throw ProblemException.NotFound(
                    $"The project '{context.Project().Name}' has no job with the guid '{guid}'.");
        }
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

    private static async Task<IEnumerable<Difference>> DescribeAsync(
        Session session,
        List<EndedJob> jobs,
        IReadOnlyList<TestChange<Key>> changes)
    {
        var byId = jobs.ToDictionary(job => job.Id);
        var names = await Results.CatalogTest.LoadNamesAsync(session, changes.Select(change => change.Test.TestId));
        return changes.Select(
            change => new Difference(
                change, names[change.Test.TestId], byId[(change.After ?? change.Before)!.Value.JobId]));
    }

    public readonly record struct Key(long TestId, Configuration Configuration);

    public sealed record Difference(TestChange<Key> Change, TestName Test, EndedJob Job);
}
