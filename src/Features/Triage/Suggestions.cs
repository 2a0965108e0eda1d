using Logherd.Features.Jobs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

/// <summary>What is known about one way in which a job failed.</summary>
/// <param name="Test">Null for a job that failed outside its tests.</param>
/// <param name="Message">The failure's message, or the job's cause line.</param>
/// <param name="Signature">That of the message.</param>
/// <param name="KnownIssues">Those whose rule matches.</param>
/// <param name="SimilarIssues">Others, whose summary holds a search term of the failure.</param>
/// <param name="Classifications">What was decided for other jobs with this signature.</param>
/// <param name="Quarantine">The one that the test is in now.</param>
internal sealed record Suggestion(
    string? Test,
    string? Message,
    string? Signature,
    IReadOnlyList<IssueMention> KnownIssues,
    IReadOnlyList<IssueMention> SimilarIssues,
    IReadOnlyList<EarlierClassification> Classifications,
    QuarantineView? Quarantine);

/// <summary>A job's suggestions, in file order. <c>Truncated</c> says that it failed in more ways than these.</summary>
internal sealed record JobSuggestions(IReadOnlyList<Suggestion> Suggestions, bool Truncated)
{
    private const int MaxFailures = 500;

    public static Task<Ok<JobSuggestions>> GetAsync(HttpContext context, Database database)
    {
        return database.ReadAsync(ReadAsync, context.RequestAborted);

        async Task<Ok<JobSuggestions>> ReadAsync(Session session) => TypedResults.Ok(
            await FindAsync(session, context.Project().Id, await JobLists.RequireIdAsync(context, session)));
    }

    public static async Task<JobSuggestions> FindAsync(Session session, long projectId, long jobId)
    {
        var failures = await LoadFailuresAsync(session, jobId, MaxFailures + 1);
        var suggestions = await SuggestAsync(session, projectId, jobId, [.. failures.Take(MaxFailures)]);
        return new JobSuggestions(suggestions, failures.Count > MaxFailures);
    }

    /// <summary>One suggestion for each of these failures of a job.</summary>
    public static async Task<List<Suggestion>> SuggestAsync(
        Session session, long projectId, long jobId, List<JobFailure> failures)
    {
        var platform = await session.FindAsync<string>("SELECT platform FROM jobs WHERE id = @jobId", new { jobId });
        var rules = await TriageRules.LoadAsync(session, projectId);
        var bugs = await BugFinder.LoadAsync(session, projectId);
        var signatures = failures.Select(failure => failure.Signature).OfType<string>();
        var history = await ClassificationHistory.LoadAsync(session, projectId, signatures);
        return failures.ConvertAll(Suggest);

        Suggestion Suggest(JobFailure failure)
        {
            var known = rules.IssuesOf(failure.Test, failure.Message);
            var similar = bugs.FindBySummary(failure.AsErrorLine()).Select(IssueMention.Of).Except(known);
            return new Suggestion(
                failure.Test,
                failure.Message,
                failure.Signature,
                known,
                [.. similar],
                history.Find(failure.Signature, failure.Test, exceptJobId: jobId),
                rules.QuarantineOf(failure.Test, platform));
        }
    }

    /// <summary>The different ways in which its tests failed or, without any, the cause lines of its logs.</summary>
    public static async Task<List<JobFailure>> LoadFailuresAsync(Session session, long jobId, int limit)
    {
        var ofTests = $"""
            SELECT kind, tests.name AS test, message, signature
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE job_id = @jobId AND NOT is_flaky AND NOT is_duplicate
            GROUP BY kind, tests.name, message, signature
            ORDER BY MIN(failures.id)
            LIMIT {limit}
            """;
        const string causes = """
            SELECT error_lines.text AS message, logs.signature
            FROM logs
            JOIN jobs ON jobs.id = logs.job_id
            JOIN error_lines ON error_lines.log_id = logs.id AND error_lines.line = logs.cause_line
            WHERE logs.job_id = @jobId AND NOT logs.is_duplicate
                AND (jobs.result <> 'success' OR jobs.is_result_from_reports)
            ORDER BY logs.id
            """;
        var failures = await session.QueryAsync<JobFailure>(ofTests, new { jobId });
        return failures.Count > 0 ? failures : await session.QueryAsync<JobFailure>(causes, new { jobId });
    }

    public sealed class JobFailure
    {
        public string? Kind { get; init; }

        public string? Test { get; init; }

        public string? Message { get; init; }

        public string? Signature { get; init; }

        /// <summary>As a Mozilla harness would print it, which is the form that search terms are taken from.</summary>
        public string AsErrorLine() => (Kind, Test) switch
        {
            (Formats.FailureKinds.Crash, _) => $"PROCESS-CRASH | {Message} | {Test ?? "-"}",
            (_, null) => Message ?? "",
            _ => $"TEST-UNEXPECTED-FAIL | {Test} | {Message ?? "-"}",
        };
    }
}
