using Logherd.Formats;

namespace Logherd.Ingest.Results;

internal static class ErrorRows
{
    /// <summary>A cause need not be among the errors, which may be capped or follow another tool's rules.</summary>
    public static RowBatch Of(long logId, List<ErrorLine> errors, List<ErrorLine> causes)
    {
        var errorNumbers = errors.Select(error => error.Line).ToHashSet();
        var otherCauses = causes.Where(cause => !errorNumbers.Contains(cause.Line));
        var lines = errors.Concat(otherCauses).OrderBy(error => error.Line).ToList();
        return RowBatch.Of("error_lines", lines)
            .Integer("log_id", _ => logId)
            .Integer("line", error => error.Line)
            .Text("text", error => error.Text)
            .Text("level", error => error.Level)
            .Boolean("is_error", error => errorNumbers.Contains(error.Line))
            .Integer("cause_rank", CauseRank)
            .Text("explanation", error => error.Explanation)
            .Text("context", error => error.Context is { Count: > 0 } context ? Json.Write(context) : null);

        long? CauseRank(ErrorLine error)
        {
            var index = causes.FindIndex(cause => cause.Line == error.Line);
            return index < 0 ? null : index + 1;
        }
    }

    public static RowBatch OfAllCauses(long logId, ParsedLog log)
    {
        List<LogCause> causes = log.EarlyStop is { } stop ? [.. log.AllCauses, stop] : log.AllCauses;
        return RowBatch.Of("log_causes", causes)
            .Integer("log_id", _ => logId)
            .Integer("line", cause => cause.Line)
            .Text("text", cause => cause.Text)
            .Text("kind", cause => cause.Kind);
    }
}
