using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Records error lines: drops repeats, holds the cap and gathers the context that rules ask for.</summary>
internal sealed class ErrorList(ParsedLog log, RecentLines recent)
{
    // A project's warnings have a cap of their own, so that they cannot crowd out the errors.
    private const int MaxNotices = 1_000;

    private readonly List<(List<string> Lines, int FinalCount)> _openContexts = [];
    private string? _lastText;
    private int _errorCount;
    private int _noticeCount;

    /// <returns>The error, even if it was not recorded.</returns>
    public ErrorLine Add(in LogLine line, LogRule? rule = null)
    {
        var error = new ErrorLine(line.Number, LogLine.Keep(line.Text, log))
        {
            Level = rule?.Level ?? RuleLevels.Error,
            Explanation = rule?.Explanation,
        };
        if (error.Text == _lastText || !MakeRoom(error.Level))
        {
            return error;
        }

        if (rule is { Context: > 0 })
        {
            error = error with { Context = OpenContext(error, rule.Context) };
        }

        _lastText = error.Text;
        log.Errors.Add(error);
        return error;
    }

    /// <summary>Gives a line to the earlier errors that still want lines after them.</summary>
    public void ExtendContexts(ReadOnlySpan<byte> text)
    {
        if (_openContexts.Count == 0)
        {
            return;
        }

        var kept = LogLine.Keep(text, log);
        foreach (var (lines, _) in _openContexts)
        {
            lines.Add(kept);
        }

        _openContexts.RemoveAll(context => context.Lines.Count == context.FinalCount);
    }

    private List<string> OpenContext(ErrorLine error, int reach)
    {
        List<string> lines = [];
        for (var number = Math.Max(recent.First, error.Line - reach); number < error.Line; number++)
        {
            lines.Add(LogLine.Keep(recent[number], log));
        }

        lines.Add(error.Text);
        _openContexts.Add((lines, lines.Count + reach));
        return lines;
    }

    private bool MakeRoom(string level)
    {
        var isError = level == RuleLevels.Error;
        ref var count = ref isError ? ref _errorCount : ref _noticeCount;
        var limit = isError ? Limits.Errors : MaxNotices;
        if (count == limit)
        {
            log.ErrorsTruncated = true;
            log.Warn($"Only the first {limit:N0} {(isError ? "error" : "warning and info")} lines are kept.");
        }

        count = Math.Min(count + 1, limit + 1);
        return count <= limit;
    }
}
