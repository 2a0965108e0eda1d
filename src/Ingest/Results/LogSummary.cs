using Logherd.Formats;

namespace Logherd.Ingest.Results;

/// <summary>The parts of a parsed log that are shown whole and never searched. It is stored as JSON.</summary>
internal sealed record LogSummary(
    IReadOnlyDictionary<string, string> Header,
    IReadOnlyList<LogStep> Steps,
    IReadOnlyList<JobDetail> Details,
    bool ErrorsTruncated)
{
    /// <summary>Null when there is nothing to keep, as for most test reports.</summary>
    public static LogSummary? Of(ParsedLog log)
    {
        var isEmpty = log is { Header.Count: 0, Steps.Count: 0, Details.Count: 0, ErrorsTruncated: false };
        return isEmpty ? null : new LogSummary(log.Header, log.Steps, log.Details, log.ErrorsTruncated);
    }
}
