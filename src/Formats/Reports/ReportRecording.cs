using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>Puts what the readers of reports find into the result model, the same way for every format.</summary>
internal static class ReportRecording
{
    private const int MaxCauses = 3;

    public static void AddCase(this ParsedLog log, in ReportCase test)
    {
        if (test.Attachments?.Count > ReportLimits.AttachmentsOfACase)
        {
            test.Attachments.RemoveAt(ReportLimits.AttachmentsOfACase);
            log.Warn($"Only the first {ReportLimits.AttachmentsOfACase:N0} attachments of a test are kept.");
        }

        var name = test.Name.Length > 0 ? test.Name : TestNames.Unnamed;
        var result = new TestResult(name, test.Verdict.Outcome, test.Verdict.Status, test.DurationMs)
        {
            Subsuite = test.Subsuite,
            Attempts = test.Retries + 1,
            Attachments = test.Attachments?.Distinct().ToList(),
        };
        log.AddResult(result);

        if (test.Verdict.Failed)
        {
            var failure = FailureOf(result, new FailedAttempt(test.Verdict, test.Line, test.Message, test.Stack));
            log.AddFailure(test.IsUnfinished ? failure with { Kind = FailureKinds.Unfinished } : failure);
        }
        else if (test.Verdict.Outcome == Outcome.Passed && test.FailedAttempts is { } attempts)
        {
            AddFlakyAttempts(log, result, attempts);
        }
    }

    /// <summary>Marks the run as broken outside any test. The first reasons given are the ones to read first.</summary>
    public static void Break(this ParsedLog log, long line, string reason)
    {
        log.Broken = true;
        var error = new ErrorLine(line, ReportText.Message(reason) ?? "The run broke.");
        log.AddError(error);
        log.AddCause(error);
        log.AddToAllCauses(new LogCause(line, error.Text, CauseKinds.Error));
    }

    public static void AddCause(this ParsedLog log, ErrorLine cause)
    {
        if (log.Causes.Count < MaxCauses)
        {
            log.Causes.Add(cause with { Text = log.KeepText(cause.Text, Limits.MessageChars) });
        }
    }

    /// <summary>Marks the run as broken by a suite, an assembly or a package that failed while no test did.</summary>
    public static void Break(this ParsedLog log, long line, string owner, string? message)
    {
        var subject = owner.Length > 0 ? owner : "The run";
        var reason = ReportText.Message(message);
        log.Break(line, reason is null ? $"{subject} failed outside any test." : $"{subject}: {reason}");
    }

    /// <summary>A word that the format does not define is no pass, and no failure either.</summary>
    public static Verdict UnknownVerdict(this ParsedLog log, string word)
    {
        log.Warn($"Tests with the unknown result \"{ReportText.Excerpt(word)}\" were counted as skipped.");
        return Verdict.Unknown;
    }

    private static void AddFlakyAttempts(ParsedLog log, TestResult result, List<FailedAttempt> attempts)
    {
        if (attempts.Count == ReportLimits.AttemptsOfACase && result.Attempts > attempts.Count + 1)
        {
            log.Warn($"Only the first {ReportLimits.AttemptsOfACase} failed attempts of a test are kept.");
        }

        foreach (var attempt in attempts)
        {
            log.AddFlakyAttempt(FailureOf(result, attempt) with { PassedOnRetry = true });
        }
    }

    private static Failure FailureOf(TestResult result, FailedAttempt attempt) => new(FailureKinds.Result, result.Test)
    {
        Subsuite = result.Subsuite,
        Status = attempt.Verdict.Status,
        Expected = (attempt.Verdict == Verdict.UnexpectedPass ? Verdict.ExpectedFailure : Verdict.Pass).Status,
        Message = ReportText.Message(attempt.Message) ?? ReportText.MessageOfTrace(attempt.Stack),
        Stack = ReportText.Message(attempt.Stack),
        Line = attempt.Line,
        Attachments = result.Attachments,
    };
}
