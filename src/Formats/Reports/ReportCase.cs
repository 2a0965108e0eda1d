namespace Logherd.Formats.Reports;

/// <summary>What a reader has learnt of one case.</summary>
/// <param name="Name">The name that identifies the test.</param>
/// <param name="Verdict">How it ended.</param>
/// <param name="Line">Where the file reports it.</param>
internal record struct ReportCase(string Name, Verdict Verdict, long Line)
{
    public string? Subsuite { get; set; }

    public double? DurationMs { get; set; }

    public string? Message { get; set; }

    public string? Stack { get; set; }

    /// <summary>It began and was never heard of again.</summary>
    public bool IsUnfinished { get; set; }

    /// <summary>The attempts before or after the one that gave the verdict.</summary>
    public int Retries { get; set; }

    public List<FailedAttempt>? FailedAttempts { get; private set; }

    public List<string>? Attachments { get; private set; }

    public void AddFailedAttempt(FailedAttempt attempt)
    {
        if ((FailedAttempts ??= []).Count < ReportLimits.AttemptsOfACase)
        {
            FailedAttempts.Add(attempt);
        }
    }

    public void Attach(string path)
    {
        path = ReportText.Name(path);
        if (path.Length > 0 && (Attachments ??= []).Count <= ReportLimits.AttachmentsOfACase)
        {
            Attachments.Add(path);
        }
    }
}

internal sealed record FailedAttempt(Verdict Verdict, long Line, string? Message, string? Stack);
