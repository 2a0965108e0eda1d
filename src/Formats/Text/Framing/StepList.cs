namespace Logherd.Formats.Text;

/// <summary>Builds a log's steps. They never overlap, and only the last one can be open.</summary>
internal sealed class StepList(ParsedLog log)
{
    private const int MaxSteps = 10_000;
    private const int MaxNameCodePoints = 500;

    private int _pendingErrors;

    public bool IsOpen { get; private set; }

    public int Count => log.Steps.Count;

    /// <summary>The open step, or else the one that was closed last.</summary>
    public LogStep? Last => Count > 0 ? log.Steps[^1] : null;

    public bool AnyFailed => log.Steps.Exists(step => StepResults.IsFailure(step.Result));

    /// <summary>A step that is still open ends on the line before, as a success unless it was given a result.</summary>
    public void Open(ReadOnlySpan<byte> name, long line, DateTimeOffset? time)
    {
        Close(null, line - 1, time);
        if (Count == MaxSteps)
        {
            // The last step is the one that is most likely to have failed.
            log.Warn($"Only the first {MaxSteps - 1:N0} steps and the last one are kept.");
            log.Steps.RemoveAt(Count - 1);
        }

        var keptName = LogLine.Keep(LogLine.Cut(name, MaxNameCodePoints), log);
        log.Steps.Add(new LogStep(keptName, StepResults.Unknown, line, line) { StartedAt = time });
        IsOpen = true;
    }

    /// <summary>
    /// Ends the open step, if there is one. Without a result it is a success, unless it was given one.
    /// </summary>
    public void Close(string? result, long line, DateTimeOffset? time)
    {
        if (!IsOpen)
        {
            return;
        }

        var step = log.Steps[^1];
        log.Steps[^1] = step with
        {
            Result = result ?? (step.Result == StepResults.Unknown ? StepResults.Success : step.Result),
            LastLine = Math.Max(line, step.FirstLine),
            EndedAt = time,
            ErrorCount = _pendingErrors,
        };
        _pendingErrors = 0;
        IsOpen = false;
    }

    /// <summary>Changes a step, for what a log says of it only later.</summary>
    public void Amend(int index, Func<LogStep, LogStep> change)
    {
        if (index >= 0 && index < Count)
        {
            log.Steps[index] = change(log.Steps[index]);
        }
    }

    public void SetResult(int index, string result) => Amend(index, step => step with { Result = result });

    public void CountError(long line)
    {
        if (IsOpen)
        {
            _pendingErrors++;
        }
        else if (Last is { } step && step.LastLine >= line)
        {
            log.Steps[^1] = step with { ErrorCount = step.ErrorCount + 1 };
        }
    }

    /// <summary>A step that never finished runs to the end of the log.</summary>
    public void Finish(long lastLine) => Close(Last?.Result, lastLine, null);
}
