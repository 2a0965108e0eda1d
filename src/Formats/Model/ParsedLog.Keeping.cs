using System.Diagnostics.CodeAnalysis;
using Logherd.Formats.Input;

namespace Logherd.Formats;

// Readers add through these methods, which make text safe to store and hold it to the limits.
internal sealed partial class ParsedLog
{
    private readonly TestResult.Pool _resultPool = new();
    private readonly Dictionary<string, HashSet<string>> _causeTexts = [];
    private long _failureTextChars;

    /// <summary>Failures past the cap, which are counted but not kept. The results still count their tests.</summary>
    public long FailuresOmitted { get; set; }

    /// <summary>Adds a warning, unless it is there already.</summary>
    public void Warn(string warning)
    {
        if (Warnings.Count > Limits.Warnings)
        {
            return;
        }

        warning = KeptText.Shorten(warning, Limits.MessageChars);
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(Warnings.Count < Limits.Warnings ? warning : "There were more warnings than are kept.");
        }
    }

    public void AddResult(TestResult result) => Results.Add(_resultPool.Share(result with
    {
        Test = KeepName(result.Test),
        Status = KeepName(result.Status),
        Subsuite = KeepName(result.Subsuite),
        Attachments = KeepNames(result.Attachments),
    }));

    /// <returns>False when the failure was past the cap, and only counted.</returns>
    public bool AddFailure(Failure failure)
    {
        if (Failures.Count < Limits.Failures)
        {
            Failures.Add(Keep(failure));
            return true;
        }

        if (FailuresOmitted++ == 0)
        {
            Warn($"Only the first {Limits.Failures:N0} failures are kept; the counts of tests include them all.");
        }

        return false;
    }

    public void AddFlakyAttempt(Failure attempt)
    {
        if (FlakyAttempts.Count < Limits.Failures)
        {
            FlakyAttempts.Add(Keep(attempt));
        }
        else
        {
            Warn($"Only the first {Limits.Failures:N0} flaky attempts are kept.");
        }
    }

    public void AddError(ErrorLine error)
    {
        if (Errors.Count < Limits.Errors)
        {
            Errors.Add(error with { Text = KeepText(error.Text, Limits.MessageChars) });
        }
        else
        {
            ErrorsTruncated = true;
        }
    }

    /// <summary>Adds a cause, unless its text is there already or its kind has reached the cap.</summary>
    public void AddToAllCauses(LogCause cause)
    {
        if (!_causeTexts.TryGetValue(cause.Kind, out var texts))
        {
            _causeTexts[cause.Kind] = texts = [];
        }

        var text = KeptText.Shorten(cause.Text, Limits.MessageChars);
        if (texts.Count < Limits.CausesOfAKind && texts.Add(text))
        {
            AllCauses.Add(cause with { Text = text });
        }
    }

    /// <summary>Marks the run as having stopped before all its tests had run.</summary>
    public void Stop(long line, string reason) =>
        EarlyStop ??= new LogCause(line, KeptText.Shorten(reason, Limits.MessageChars), CauseKinds.Stop);

    [return: NotNullIfNotNull(nameof(name))]
    public string? KeepName(string? name)
    {
        if (name?.Length > Limits.NameChars)
        {
            Warn($"Names of more than {Limits.NameChars:N0} characters were shortened.");
        }

        return name is null ? null : KeptText.ShortenName(name, Limits.NameChars);
    }

    [return: NotNullIfNotNull(nameof(text))]
    public string? KeepText(string? text, int maxChars)
    {
        if (text?.Length > maxChars)
        {
            Warn($"Texts of more than {maxChars:N0} characters were shortened.");
        }

        return text is null ? null : KeptText.Shorten(text, maxChars);
    }

    private IReadOnlyList<string>? KeepNames(IReadOnlyList<string>? names) =>
        names is null ? null : [.. names.Select(name => KeepName(name))];

    private Failure Keep(Failure failure)
    {
        var hasRoom = _failureTextChars < Limits.FailureTextChars;
        var kept = failure with
        {
            Test = KeepName(failure.Test),
            Subsuite = KeepName(failure.Subsuite),
            Subtest = KeepName(failure.Subtest),
            Status = KeepName(failure.Status),
            Expected = KeepName(failure.Expected),
            Message = KeepText(failure.Message, hasRoom ? Limits.MessageChars : Limits.BriefTextChars),
            Stack = KeepText(failure.Stack, hasRoom ? Limits.StackChars : Limits.BriefTextChars),
            Attachments = KeepNames(failure.Attachments),
        };
        _failureTextChars += (kept.Message?.Length ?? 0) + (kept.Stack?.Length ?? 0);
        return kept;
    }
}
