using System.Globalization;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>
/// What counts as a failure, by mozlog's own rules. Raw logs, errorsummaries and wptreports all come through here, so
/// that one failure looks the same whichever file tells of it.
/// </summary>
internal static class Verdicts
{
    private const string AssertionsMessageStart = "assertion count ";

    /// <summary>The result differs from what was expected, but is on the list of those that are tolerated.</summary>
    public static bool IsKnownIntermittent(JsonFields result)
    {
        var status = result["status"u8].Content;
        foreach (var tolerated in result["known_intermittent"u8])
        {
            if (tolerated.Is(status))
            {
                return true;
            }
        }

        return false;
    }

    public static string? Status(JsonValue status, ParsedLog? log) => status.Content switch
    {
        // Nearly every result has one of these, and they cost no string.
        [(byte)'O', (byte)'K'] => "OK",
        var word when word.SequenceEqual("PASS"u8) => "PASS",
        var word when word.SequenceEqual("SKIP"u8) => "SKIP",
        var word when word.SequenceEqual("FAIL"u8) => "FAIL",
        _ => status.Text(log)?.ToUpperInvariant(),
    };

    public static Outcome OutcomeOf(string status, bool hadUnexpected)
    {
        if (hadUnexpected)
        {
            return Outcome.Failed;
        }

        return status == "SKIP" ? Outcome.Skipped : Outcome.Passed;
    }

    /// <summary>
    /// The failure that a result is, if it is one. A known intermittent goes to the log's flaky attempts.
    /// </summary>
    public static Failure? Judge(TestId test, JsonValue subtest, JsonFields result, long line, ParsedLog log)
    {
        if (!result["expected"u8].HasValue)
        {
            return null;
        }

        var failure = Result(test, subtest.Text(log), result, log);
        if (!IsKnownIntermittent(result))
        {
            return failure;
        }

        log.AddFlakyAttempt(failure with { Line = line });
        return null;
    }

    /// <summary>Describes a result that has an <c>expected</c> field.</summary>
    public static Failure Result(TestId test, string? subtest, JsonFields result, ParsedLog log) =>
        For(FailureKinds.Result, test) with
        {
            Subtest = subtest,
            Status = Status(result["status"u8], log),
            Expected = Status(result["expected"u8], log),
            Message = result["message"u8].Text(log),
            Stack = result["stack"u8].JoinedText("\n", log),
        };

    public static Failure Unfinished(TestId test) =>
        For(FailureKinds.Unfinished, test) with { Message = "The test started but never ended." };

    /// <summary>Null when the count is within its range.</summary>
    public static Failure? Assertions(TestId test, double? count, double? min, double? max)
    {
        min ??= 0;
        max ??= 0;
        if (!(count < min || count > max))
        {
            return null;
        }

        // The wording is the errorsummary's, so that the message too is the same from either file.
        var isTooFew = count < min;
        var range = min == max ? Format(min) : $"{Format(min)} to {Format(max)}";
        var comparison = isTooFew ? "less" : "more";
        return For(FailureKinds.Assertions, test) with
        {
            Status = isTooFew ? "PASS" : "FAIL",
            Expected = isTooFew ? "FAIL" : "PASS",
            Message = $"{AssertionsMessageStart}{Format(count)} is {comparison} than expected {range} assertions",
        };
    }

    /// <summary>
    /// An errorsummary writes a count out of range as a test's result; only its message tells them apart.
    /// </summary>
    public static bool IsAssertionsMessage(string message) =>
        message.StartsWith(AssertionsMessageStart, StringComparison.Ordinal)
        && message.EndsWith(" assertions", StringComparison.Ordinal);

    /// <summary>Null when a rule excused the leak.</summary>
    public static Failure? LsanLeak(JsonFields leak, ParsedLog log)
    {
        if (!string.IsNullOrEmpty(leak["allowed_match"u8].JoinedText(" ", log)))
        {
            return null;
        }

        var frames = leak["frames"u8];
        var message = $"LeakSanitizer: leak at {frames.JoinedText(", ", log)}";
        return Leak(leak, message, leak["scope"u8].Text(log), log) with { Stack = frames.JoinedText("\n", log) };
    }

    /// <summary>Null when the leaks were allowed.</summary>
    public static Failure? LsanSummary(JsonFields summary, ParsedLog log)
    {
        var amount = $"{summary["bytes"u8].Text(log)} bytes leaked in {summary["allocations"u8].Text(log)} allocations";
        return summary["allowed"u8].IsTrue ? null : Leak(summary, $"LeakSanitizer: {amount}", null, log);
    }

    /// <summary>Null when the process stayed within its threshold, or wrote no total.</summary>
    public static Failure? LeakTotal(JsonFields total, string? scope, ParsedLog log)
    {
        var bytes = total["bytes"u8].Number;
        if (!(bytes > (total["threshold"u8].Number ?? 0)))
        {
            return null;
        }

        var message = $"The {total["process"u8].Text(log)} process leaked {Format(bytes)} bytes";
        return Leak(total, message, scope, log) with { Stack = total["objects"u8].JoinedText("\n", log) };
    }

    public static Failure Crash(TestId? test, string? signature, string? stack) =>
        For(FailureKinds.Crash, test) with { Status = "CRASH", Message = signature ?? "[Unknown]", Stack = stack };

    private static Failure Leak(JsonFields leak, string message, string? scope, ParsedLog log) =>
        new(FailureKinds.Leak, null)
        {
            Subsuite = leak["subsuite"u8].Text(log) is { Length: > 0 } subsuite ? subsuite : null,
            Status = "FAIL",
            Expected = "PASS",
            Message = string.IsNullOrEmpty(scope) ? message : $"{message} (in {scope})",
        };

    private static Failure For(string kind, TestId? test) => new(kind, test?.Name) { Subsuite = test?.Subsuite };

    private static string? Format(double? number) => number?.ToString(CultureInfo.InvariantCulture);
}
