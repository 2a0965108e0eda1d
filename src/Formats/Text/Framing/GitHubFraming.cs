namespace Logherd.Formats.Text;

/// <summary>
/// GitHub Actions. Its logs do not name their steps, but each step starts by showing what it runs in a group called
/// <c>Run ...</c>. Azure Pipelines has the same commands, and sections for steps.
/// </summary>
internal sealed class GitHubFraming(StepList steps, ParsedLog log) : Framing
{
    private const int TimeBytes = 256;

    private readonly byte[] _lastLineStart = new byte[TimeBytes];
    private int _lastLineStartLength;
    private bool _groupsAreSteps = true;
    private bool _isInScript;
    private bool _isShellStep;

    private static ReadOnlySpan<byte> Group => "##[group]"u8;

    private static ReadOnlySpan<byte> Error => "##[error]"u8;

    private static ReadOnlySpan<byte> Section => "##[section]Starting: "u8;

    private static ReadOnlySpan<byte> RunnerVersion => "Current runner version: "u8;

    public static bool Recognises(in LogLine line) =>
        line.Text.StartsWith(Group) || line.Text.StartsWith(Section) || line.Text.StartsWith(RunnerVersion)
        || line.Text.StartsWith(Error);

    public override LineRole Read(in LogLine line)
    {
        RememberTime(line);
        var text = line.Text;
        if (text.StartsWith("##["u8))
        {
            return ReadCommand(line);
        }

        if (text.SequenceEqual("Post job cleanup."u8))
        {
            OpenStep("Post job cleanup"u8, line);
        }
        else if (text.SequenceEqual("Cleaning up orphan processes"u8))
        {
            OpenStep("Complete job"u8, line);
        }
        else if (steps.Count == 0 && text.StartsWith(RunnerVersion))
        {
            log.Header["runner"] = LogLine.Keep(text[RunnerVersion.Length..].Trim((byte)'\''));
            OpenStep("Set up job"u8, line);
        }
        else
        {
            _isShellStep |= _isInScript && text.StartsWith("shell: "u8);
            return _isInScript ? LineRole.Script : LineRole.Output;
        }

        return LineRole.Marker;
    }

    // A job that passes does not say so: it reaches its clean-up without an error.
    public override void Finish(long lastLine)
    {
        var reachedEnd = !steps.IsOpen || steps.Last?.Name is "Complete job" or "Post job cleanup";
        if (Verdict == Verdict.None && reachedEnd && steps.Count > 0)
        {
            Verdict = Verdict.Passed;
        }

        var lastTime = LinePrefixes.ReadTime(_lastLineStart.AsSpan(0, _lastLineStartLength));
        steps.Close(reachedEnd ? null : steps.Last?.Result, lastLine, lastTime);
    }

    private LineRole ReadCommand(in LogLine line)
    {
        var text = line.Text;
        _isInScript = text.StartsWith("##[group]Run "u8);
        if (_isInScript)
        {
            OpenStep(text[Group.Length..], line);
            return LineRole.Script;
        }

        if (text.StartsWith(Group) && _groupsAreSteps)
        {
            // An excerpt, or a log that a script wrote, has nothing else to go by.
            steps.Open(text[Group.Length..], line.Number, LinePrefixes.ReadTime(line.Raw));
        }
        else if (text.StartsWith(Section))
        {
            OpenStep(text[Section.Length..], line);
        }
        else if (text.StartsWith("##[section]Finishing: "u8))
        {
            steps.Close(null, line.Number, LinePrefixes.ReadTime(line.Raw));
        }
        else if (text.StartsWith(Error) && EndsStep(text[Error.Length..]))
        {
            FailStep(wasCancelled: text.EndsWith("The operation was canceled."u8));
        }

        return LineRole.Marker;
    }

    // An action fails by reporting an error. A script's errors are only annotations, unless the runner adds its own.
    private bool EndsStep(ReadOnlySpan<byte> error) =>
        !_isShellStep || error.StartsWith("Process completed with"u8) || error.StartsWith("The operation was"u8)
        || error.StartsWith("The action "u8) || error.StartsWith("The job "u8) || error.StartsWith("The runner "u8)
        || error.StartsWith("An error occurred trying to start process"u8);

    private void FailStep(bool wasCancelled)
    {
        Verdict = Verdict.Failed;
        if (steps.IsOpen && steps.Last?.Result == StepResults.Unknown)
        {
            steps.SetResult(steps.Count - 1, wasCancelled ? StepResults.UserCancel : StepResults.Busted);
        }
    }

    private void OpenStep(ReadOnlySpan<byte> name, in LogLine line)
    {
        _groupsAreSteps = false;
        _isShellStep = false;
        steps.Open(name, line.Number, LinePrefixes.ReadTime(line.Raw));
    }

    // The last step ends at the time of the last line, which is parsed only once it is known to be the last.
    private void RememberTime(in LogLine line)
    {
        if (line.Raw.Length - line.Text.Length >= LinePrefixes.DateAndTimeBytes)
        {
            _lastLineStartLength = Math.Min(line.Raw.Length, TimeBytes);
            line.Raw[.._lastLineStartLength].CopyTo(_lastLineStart);
        }
    }
}
