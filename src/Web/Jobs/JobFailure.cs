using Logherd.Analysis.Signatures;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Jobs;

/// <summary>
/// A failure of a test, or a cause line of a job that failed outside its tests, with what is known of it.
/// </summary>
internal sealed record JobFailure(string? Test, string? Message, long LogId, long? Line)
{
    private const int MaxCauses = 5;

    public string? Subtest { get; init; }

    public string? Kind { get; init; }

    public string? Status { get; init; }

    public string? Expected { get; init; }

    public string? Stack { get; init; }

    /// <summary>What a project's rule says of a cause line.</summary>
    public string? Explanation { get; init; }

    public string? Signature { get; init; }

    public bool PassedOnRetry { get; init; }

    public List<string> Attachments { get; init; } = [];

    public Suggestion Suggestion { get; init; } = null!;

    /// <summary>The longest stretch of the first line without digits, which are what varies from run to run.</summary>
    public string MessagePart => Show.FirstLine(Message).Split([.. "0123456789…\e"]).MaxBy(part => part.Length)!.Trim();

    public static async Task<(List<JobFailure> Failures, long Total)> ReadAsync(
        Session session, Project project, long jobId, Paging paging)
    {
        var scope = new ListScope(project.Id, "failures.job_id = @jobId", new { jobId });
        var page = await session.ListAsync(
            FailureLists.Failures, scope, ("limit", paging.Size), ("offset", paging.Offset));
        return (await SuggestAsync(session, project, jobId, page.Rows.ConvertAll(FromFailure)), page.Total);
    }

    /// <summary>The lines of a job's logs that best explain why it failed, the best first, and none twice.</summary>
    public static async Task<List<JobFailure>> ReadCausesAsync(Session session, Project project, long jobId)
    {
        var scope = new ListScope(project.Id, "logs.job_id = @jobId", new { jobId });
        var page = await session.ListAsync(
            LogLists.Errors, scope, ("cause_rank__ge", 1), ("order", "cause_rank"), ("limit", MaxCauses));
        var causes = page.Rows.Select(FromCause).DistinctBy(cause => cause.Signature);
        return await SuggestAsync(session, project, jobId, [.. causes]);
    }

    private static async Task<List<JobFailure>> SuggestAsync(
        Session session, Project project, long jobId, List<JobFailure> failures)
    {
        if (failures.Count == 0)
        {
            return failures;
        }

        var asked = failures.ConvertAll(failure => new JobSuggestions.JobFailure
        {
            Kind = failure.Kind,
            Test = failure.Test,
            Message = failure.Message,
            Signature = failure.Signature,
        });
        var suggestions = await JobSuggestions.SuggestAsync(session, project.Id, jobId, asked);
        return [.. failures.Zip(suggestions, (failure, suggestion) => failure with { Suggestion = suggestion })];
    }

    private static JobFailure FromFailure(Row row) =>
        new(row.Text("test"), row.Text("message"), row.Whole("log_id")!.Value, row.Whole("line"))
        {
            Subtest = row.Text("subtest"),
            Kind = row.Text("kind"),
            Status = row.Text("status"),
            Expected = row.Text("expected"),
            Stack = row.Text("stack"),
            Signature = row.Text("signature"),
            PassedOnRetry = row.Flag("passed_on_retry"),
            Attachments = [.. row.Json("attachments")!.Value.EnumerateArray().Select(path => path.ToString())],
        };

    private static JobFailure FromCause(Row row) =>
        new(Test: null, row.Text("text"), row.Whole("log_id")!.Value, row.Whole("line"))
        {
            Explanation = row.Text("explanation"),
            Signature = SignatureMasking.Of(row.Text("text")).Signature.Id,
        };
}
