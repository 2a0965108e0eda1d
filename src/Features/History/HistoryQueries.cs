using Logherd.Features.Results;

namespace Logherd.Features.History;

/// <summary>One run of a test. A pass has a signature if the runner forgave a failed attempt before it.</summary>
internal sealed record HistoryRun(
    string Revision,
    string? Branch,
    Timestamp PushedAt,
    string? Platform,
    string? Options,
    string JobName,
    string JobGuid,
    string? Subsuite,
    RunOutcome Outcome,
    string Status,
    double? DurationMs,
    int Attempts,
    string? Message,
    string? Signature,
    long LogId,
    long? Line);

/// <summary>The runs of one test across pushes, branches and platforms.</summary>
internal sealed class HistoryQueries(Database database)
{
    /// <summary>The latest push comes first.</summary>
    public Listing<HistoryRun> List(Project project, string test, WindowRequest request) =>
        database.Compute(session => ComputeAsync(session, project, test, request));

    private static async Task<IEnumerable<HistoryRun>> ComputeAsync(
        Session session, Project project, string test, WindowRequest request)
    {
        var testIds = await TestCatalog.FindIdsAsync(session, project.Id, [test]);
        if (testIds.Count == 0)
        {
            throw ProblemException.NotFound($"The project '{project.Name}' has no test named '{test}'.");
        }

        var (window, _) = await request.OpenAsync(session, project);
        var failures = await StoredFailure.OfTestsAsync<FailureRow>(window, testIds, FailureRow.Columns);
        var jobIds = await PackedResults.FindJobsAsync(window, testIds);
        var jobs = await window.LoadJobsAsync(jobIds.Concat(failures.Select(failure => failure.JobId)));
        failures.RemoveAll(failure => !jobs.ContainsKey(failure.JobId));
        var results = await PackedResults.ReadAsync(session, jobs, testIds).SelectMany(log => log).ToListAsync();
        results.AddRange(WithoutResult(failures, results, jobs));

        var names = await CatalogTest.LoadNamesAsync(session, testIds);
        var guids = await PackedResults.LoadGuidsAsync(session, results.Select(result => result.Job.Id));
        return WithFailures(results, failures)
            .OrderByDescending(run => window.KeyOf(run.Result.Job.PushId).Order)
            .ThenByDescending(run => run.Result.Job.Id)
            .Select(run => Describe(run.Result, run.Failure));

        HistoryRun Describe(JobResult result, FailureRow? failure)
        {
            var (job, logId, run) = result;
            var push = window.PushOf(job.PushId);
            return new HistoryRun(
                push.Revision, push.Branch, push.PushedAt,
                job.Platform, job.Options, job.Name, guids[job.Id], names[run.TestId].Subsuite,
                (RunOutcome)run.Ending.Outcome, run.Ending.Status, run.DurationMs, run.Ending.Attempts,
                failure?.Message, failure?.Signature, logId, failure?.Line);
        }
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
