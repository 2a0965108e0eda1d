namespace Logherd.Formats.Text;

/// <summary>Taskcluster: the worker's own lines around a task, which is often a mozharness script.</summary>
internal sealed class TaskclusterFraming(StepList steps, ParsedLog log) : Framing
{
    private readonly MozharnessFraming _mozharness = new(steps);
    private int _taskStep = -1;
    private bool _hasStarted;
    private DateTimeOffset? _lastTime;

    public override bool UsesTreeherderRules => true;

    public override bool ErrorsBelongToSteps => false;

    public static bool Recognises(in LogLine line) =>
        line.Raw.StartsWith("[taskcluster "u8) || line.Raw.StartsWith("[taskcluster:"u8)
        || line.Raw.StartsWith("[taskcluster]"u8) || line.Raw.StartsWith("[task 20"u8);

    public override LineRole Read(in LogLine line)
    {
        if (!line.Raw.StartsWith("[taskcluster"u8))
        {
            return _mozharness.Read(line);
        }

        var afterName = line.Raw["[taskcluster"u8.Length..];
        _lastTime = LinePrefixes.ReadTime(afterName.TrimStart((byte)' ')) ?? _lastTime;
        var message = afterName[(afterName.IndexOf((byte)']') + 1)..].Trim((byte)' ');
        ReadVerdict(message, isError: afterName.StartsWith(":error]"u8));
        return ReadPhase(LogLine.Cut(message, LineCleaner.MaxCodePoints), line.Number);
    }

    public override void Finish(long lastLine)
    {
        if (Verdict == Verdict.None)
        {
            Verdict = _mozharness.Verdict;
            return;
        }

        steps.Close(null, lastLine, _lastTime);
        if (Verdict == Verdict.Failed && !steps.AnyFailed)
        {
            BlameStep();
        }
    }

    // The step that was cut short; or else the last with errors, which mozharness called a success for having ended.
    private void BlameStep()
    {
        var lastWithErrors = log.Steps.SkipLast(1).ToList().FindLastIndex(step => step.ErrorCount > 0);
        if (_taskStep < 0 && lastWithErrors >= 0)
        {
            steps.SetResult(lastWithErrors, StepResults.TestFailed);
        }
        else
        {
            steps.SetResult(_taskStep >= 0 ? _taskStep : steps.Count - 1, StepResults.Busted);
        }
    }

    private void ReadVerdict(ReadOnlySpan<byte> message, bool isError)
    {
        if (message.StartsWith("Successful task run"u8) || message.SequenceEqual("Result: SUCCEEDED"u8))
        {
            // A task of several commands has a result for each, and stops at the first that fails.
            Verdict = Verdict.Passed;
        }
        else if (isError || message.StartsWith("Unsuccessful task run"u8) || message.SequenceEqual("Result: FAILED"u8))
        {
            Verdict = Verdict.Failed;
        }
    }

    private LineRole ReadPhase(ReadOnlySpan<byte> message, long line)
    {
        if (message.SequenceEqual("=== Task Starting ==="u8))
        {
            _hasStarted = true;
            steps.Open("Run task"u8, line, _lastTime);
        }
        else if (message.SequenceEqual("=== Task Finished ==="u8))
        {
            _taskStep = steps.IsOpen ? steps.Count - 1 : -1;
            steps.Open("Finish task"u8, line, _lastTime);
            return LineRole.EndOfOutput;
        }
        else if (!_hasStarted)
        {
            ReadSetUp(message, line);
        }

        return LineRole.Marker;
    }

    private void ReadSetUp(ReadOnlySpan<byte> message, long line)
    {
        if (steps.Count == 0)
        {
            steps.Open("Set up task"u8, line, _lastTime);
        }

        if (HeaderLines.KeyOf(message) is [>= (byte)'A' and <= (byte)'Z', ..] key && key.Count((byte)' ') <= 2)
        {
            HeaderLines.Add(log, message);
        }
    }
}
