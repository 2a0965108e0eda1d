using Logherd.Analysis.Signatures;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Triage;
using Logherd.Web.Display;

namespace Logherd.Web.Jobs;

/// <summary>
/// A failure of a test, or a cause line of a job that failed outside its tests, with what is known of it.
/// </summary>
internal sealed record JobFailure(string? Test, string? Message, long LogId, long? Line)
{
    public string? Subtest { get; init; }

    public string? Kind { get; init; }

    public string? Status { get; init; }

    public string? Expected { get; init; }

    public string? Stack { get; init; }

    /// <summary>What a project's rule says of a cause line.</summary>
    public string? Explanation { get; init; }

    public string? Signature { get; init; }

    public bool PassedOnRetry { get; init; }

    public IReadOnlyList<string> Attachments { get; init; } = [];

    public Suggestion Suggestion { get; init; } = null!;

    /// <summary>The longest stretch of the first line without digits, which are what varies from run to run.</summary>
    public string MessagePart =>
        Show.FirstLine(Message).Split([.. "0123456789…\e"]).MaxBy(part => part.Length)!.Trim();

    public static JobFailure Of(Failure failure) => new(failure.Test, failure.Message, failure.LogId, failure.Line)
    {
        Subtest = failure.Subtest,
        Kind = failure.Kind,
        Status = failure.Status,
        Expected = failure.Expected,
        Stack = failure.Stack,
        Signature = failure.Signature,
        PassedOnRetry = failure.PassedOnRetry,
        Attachments = failure.Attachments,
    };

    public static JobFailure Of(LogError cause) => new(Test: null, cause.Text, cause.LogId, cause.Line)
    {
        Explanation = cause.Explanation,
        Signature = SignatureMasking.Of(cause.Text).Signature.Id,
    };
}
