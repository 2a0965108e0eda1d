using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Gathers what went wrong outside any test, and decides whether that broke the run.</summary>
internal sealed class HarnessErrors(ParsedLog log)
{
    private const int MaxCauses = 3;

    private readonly List<ErrorLine> _fatal = [];
    private readonly List<ErrorLine> _failedGroups = [];
    private long _openSuites;
    private long _lastSuiteLine;

    /// <summary>Takes a <c>log</c> record, and returns whether it tells of an error.</summary>
    public bool Log(JsonFields record, long line)
    {
        var level = record["level"u8];
        if (level.Is("CRITICAL"u8) || level.Is("ERROR"u8))
        {
            var message = record["message"u8].Text(log) ?? "";
            Add(line, message, isFatal: level.Is("CRITICAL"u8) || message == "No tests ran");
            return true;
        }

        // This is how an errorsummary writes a shutdown failure.
        if (!level.HasValue && record["status"u8].Is("FAIL"u8))
        {
            ShutdownFailure(record["test"u8], record, line);
            return true;
        }

        return false;
    }

    public void ShutdownFailure(JsonValue group, JsonFields record, long line) =>
        Add(line, $"Shutdown failed after {group.Text(log)}: {record["message"u8].Text(log)}", isFatal: true);

    public void Valgrind(JsonFields record, long line) =>
        Add(line, $"Valgrind: {record["primary"u8].Text(log)} {record["secondary"u8].JoinedText(" ", log)}", true);

    public void Lint(JsonFields record, long line)
    {
        if (record["level"u8].Is("ERROR"u8))
        {
            var place = $"{record["path"u8].Text(log)}:{record["lineno"u8].Text(log)}";
            var rule = record["rule"u8].Text(log) is { } name ? $" ({name})" : "";
            Add(line, $"{place}: {record["message"u8].Text(log)}{rule}", isFatal: true);
        }
    }

    public void GroupResult(JsonFields record, long line)
    {
        var status = record["status"u8];
        if ((status.Is("ERROR"u8) || status.Is("FAIL"u8)) && _failedGroups.Count <= Limits.Errors)
        {
            var text = $"The group {record["group"u8].Text(log)} ended with {status.Text(log)}.";
            _failedGroups.Add(new ErrorLine(line, log.KeepText(text, Limits.MessageChars)));
        }
    }

    public void SuiteStart(long line)
    {
        _openSuites++;
        _lastSuiteLine = line;
    }

    public void SuiteEnd() => _openSuites = Math.Max(_openSuites - 1, 0);

    /// <summary>Called when the log has all its results and failures.</summary>
    public void Finish(long lastLine)
    {
        // A failed group is news only when nothing else accounts for it.
        if (log.Failures.Count == 0 && _fatal.Count == 0)
        {
            _failedGroups.ForEach(group => Add(group.Line, group.Text, isFatal: true));
        }

        // An errorsummary never has results, so their absence says nothing there.
        var ranNoTest = log.Format == LogFormats.Mozlog && log.Results.Count == 0 && log.Failures.Count == 0;
        var failedBeforeAnyTest = ranNoTest && log.Errors.Count > 0;
        var crashedOutsideTest = log.Failures.Exists(failure => failure is { Kind: FailureKinds.Crash, Test: null });
        log.Broken = _fatal.Count > 0 || _openSuites > 0 || failedBeforeAnyTest || crashedOutsideTest;
        if (_openSuites > 0)
        {
            Add(lastLine, $"The log ends before its suite does (last begun at line {_lastSuiteLine}).", isFatal: false);
        }

        log.Causes.AddRange(_fatal.Concat(log.Errors).DistinctBy(error => error.Text).Take(MaxCauses));
    }

    private void Add(long line, string text, bool isFatal)
    {
        var error = new ErrorLine(line, log.KeepText(text.TrimEnd(), Limits.MessageChars));
        log.AddError(error);
        if (isFatal && _fatal.Count < MaxCauses && !_fatal.Exists(known => known.Text == error.Text))
        {
            _fatal.Add(error);
        }
    }
}
