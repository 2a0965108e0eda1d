namespace Logherd.Features.History;

/// <summary>The runs of one test across pushes, branches and platforms.</summary>
internal static class HistoryList
{
    private static readonly ComputedList<Row> List = new ComputedList<Row>("history")
        .Text("revision", row => row.Push.Revision)
        .Text("branch", row => row.Push.Branch)
        .Time("pushed_at", row => row.Push.PushedAt)
        .Text("platform", row => row.Result.Job.Platform)
        .Text("options", row => row.Result.Job.Options)
        .Text("job_name", row => row.Result.Job.Name)
        .Text("job_guid", row => row.JobGuid)
        .Text("subsuite", row => row.Subsuite)
        .Text("outcome", row => PackedResults.Outcomes[row.Result.Run.Ending.Outcome])
        .Text("status", row => row.Result.Run.Ending.Status)
        .Real("duration_ms", row => row.Result.Run.DurationMs)
        .Integer("attempts", row => row.Result.Run.Ending.Attempts)
        .Text("message", row => row.Failure?.Message)
        .Text("signature", row => row.Failure?.Signature)
        .Integer("log_id", row => row.Result.LogId)
        .Integer("line", row => row.Failure?.Line);

    public static void MapHistoryRoutes(this IEndpointRouteBuilder project)
    {
        var route = List.Map(project, "/history", ComputeAsync)
            .Describe("The runs of one test, latest push first")
            .WithParameter("test", "The test's whole name.", isRequired: true);
        WindowRequest.Describe(route);
    }

    public static Task<ComputedRows> OpenAsync(HttpContext context, Session session) =>
        List.OpenAsync(context, session, ComputeAsync);

    private static async Task<IEnumerable<Row>> ComputeAsync(HttpContext context, Session session)
    {
        var name = context.Take("test")["test"] is [{ Length: > 0 } given]
            ? given
            : throw new InvalidFieldException("test", "is required, once");
        var testIds = await TestCatalog.FindIdsAsync(session, context.Project().Id, [name]);
        if (testIds.Count == 0)
        {
            throw ProblemException.NotFound($"The project '{context.Project().Name}' has no test named '{name}'.");
        }

        var window = (await WindowRequest.ReadAsync(context, session)).Window;
        var failures = await StoredFailure.OfTestsAsync<FailureRow>(window, testIds, FailureRow.Columns);
        var jobIds = await PackedResults.FindJobsAsync(window, testIds);
        var jobs = await window.LoadJobsAsync(jobIds.Concat(failures.Select(failure => failure.JobId)));
        failures.RemoveAll(failure => !jobs.ContainsKey(failure.JobId));
        var results = await PackedResults.ReadAsync(session, jobs, testIds).SelectMany(log => log).ToListAsync();
        results.AddRange(WithoutResult(failures, results, jobs));

        var names = await Results.CatalogTest.LoadNamesAsync(session, testIds);
        var guids = await PackedResults.LoadGuidsAsync(session, results.Select(result => result.Job.Id));
        return WithFailures(results, failures)
            .OrderByDescending(run => window.KeyOf(run.Result.Job.PushId).Order)
            .ThenByDescending(run => run.Result.Job.Id)
            .Select(run => new Row(
                run.Result,
                window.PushOf(run.Result.Job.PushId),
                guids[run.Result.Job.Id],
                names[run.Result.Run.TestId].Subsuite,
                run.Failure));
    }

    /// <summary>A test that crashed, or is known only from a summary of errors, has a failure and no result.</summary>
    private static List<JobResult> WithoutResult(
        List<FailureRow> failures,
        List<JobResult> results,
        Dictionary<long, WindowJob> jobs)
    {
        var known = results.Select(result => (result.Job.Id, result.Run.TestId)).ToHashSet();
        return [.. failures.Where(
            failure => !failure.IsFlaky && known.Add((failure.JobId, failure.TestId))).Select(ToResult)];

        JobResult ToResult(FailureRow failure)
        {
            var ending =
                new RunEnding(RunEnding.Failed, failure.Status ?? failure.Kind.ToUpperInvariant(), Attempts: 1);
            return new JobResult(jobs[failure.JobId], failure.LogId, new PackedRun(failure.TestId, ending, null));
        }
    }

    /// <summary>Gives each failed run its first failure, and a pass the attempt that the runner forgave.</summary>
    private static IEnumerable<(JobResult Result, FailureRow? Failure)> WithFailures(
        List<JobResult> results,
        List<FailureRow> failures)
    {
        var byRun = failures.ToLookup(failure => (failure.JobId, failure.TestId, failure.IsFlaky));
        var alike = results.GroupBy(result =>
            (result.Job.Id, result.Run.TestId, IsFlaky: result.Run.Ending.Outcome != RunEnding.Failed));
        foreach (var runs in alike)
        {
            var own = byRun[runs.Key].ToList();
            var isOneEach = own.Count == runs.Count();
            foreach (var (index, result) in runs.Index())
            {
                yield return (result, own.ElementAtOrDefault(isOneEach ? index : 0));
            }
        }
    }

    private sealed record Row(JobResult Result, HistoryPush Push, string JobGuid, string? Subsuite, FailureRow? Failure);

    private sealed class FailureRow
    {
        public const string Columns =
            "job_id, log_id, test_id, is_flaky, kind, status, substr(message, 1, 1000) AS message, signature, line";

        public long JobId { get; init; }

        public long LogId { get; init; }

        public long TestId { get; init; }

        public bool IsFlaky { get; init; }

        public required string Kind { get; init; }

        public string? Status { get; init; }

        public string? Message { get; init; }

        public string? Signature { get; init; }

        public long? Line { get; init; }
    }
}
