using System.Buffers.Text;

namespace Logherd.Formats.Text;

/// <summary>
/// GitLab: <c>section_start:TIME:NAME</c> and <c>section_end:TIME:NAME</c>. The outermost are the steps.
/// </summary>
internal sealed class GitLabFraming(StepList steps, ParsedLog log) : Framing
{
    private const long MaxUnixSeconds = 253_402_300_799;

    private int _lastWorkingStep = -1;
    private bool _titleIsNext;

    private static ReadOnlySpan<byte> Start => "section_start:"u8;

    private static ReadOnlySpan<byte> End => "section_end:"u8;

    private static ReadOnlySpan<byte> Runner => "Running with gitlab-runner "u8;

    public static bool Recognises(in LogLine line) => line.Text.StartsWith(Start) || line.Text.StartsWith(Runner);

    public override LineRole Read(in LogLine line)
    {
        var text = line.Text;
        var isTitle = _titleIsNext;
        _titleIsNext = false;
        if (text.StartsWith(Start))
        {
            OpenSection(text[Start.Length..], line.Number);
            return LineRole.Marker;
        }

        // It follows a command's last output directly when that has no line break.
        if (text.IndexOf(End) is >= 0 and var end)
        {
            return CloseSection(text[(end + End.Length)..], line.Number);
        }

        if (text.StartsWith("$ "u8))
        {
            return LineRole.Script;
        }

        return ReadRunnerLine(text, line.Number) || isTitle ? LineRole.Marker : LineRole.Output;
    }

    private bool ReadRunnerLine(ReadOnlySpan<byte> text, long line)
    {
        if (text.StartsWith("Job succeeded"u8))
        {
            Verdict = Verdict.Passed;
        }
        else if (text.StartsWith("ERROR: Job failed"u8))
        {
            Verdict = Verdict.Failed;
            steps.SetResult(_lastWorkingStep, FailureResult(text));
            steps.Close(steps.Last?.Result, line, null);
        }
        else if (steps.Count == 0 && text.StartsWith(Runner))
        {
            log.Header["runner"] = LogLine.Keep(text[Runner.Length..]);
        }
        else
        {
            return false;
        }

        return true;
    }

    private static string FailureResult(ReadOnlySpan<byte> verdict)
    {
        if (verdict.IndexOf("(system failure)"u8) >= 0)
        {
            return StepResults.Exception;
        }

        return verdict.EndsWith("canceled"u8) ? StepResults.UserCancel : StepResults.Busted;
    }

    private void OpenSection(ReadOnlySpan<byte> marker, long line)
    {
        _titleIsNext = true;
        var name = ReadName(marker, out var time);
        if (steps.IsOpen || name.IsEmpty)
        {
            return;
        }

        steps.Open(name, line, time);
        if (!RunsAfterFailure(name))
        {
            _lastWorkingStep = steps.Count - 1;
        }
    }

    private LineRole CloseSection(ReadOnlySpan<byte> marker, long line)
    {
        var name = ReadName(marker, out var time);
        if (!steps.IsOpen || LogLine.Keep(name) != steps.Last?.Name)
        {
            return LineRole.Marker;
        }

        steps.Close(null, line, time);
        return LineRole.EndOfOutput;
    }

    private static bool RunsAfterFailure(ReadOnlySpan<byte> name) =>
        name.SequenceEqual("after_script"u8) || name.EndsWith("_on_failure"u8) || name.StartsWith("cleanup_"u8);

    private static ReadOnlySpan<byte> ReadName(ReadOnlySpan<byte> marker, out DateTimeOffset? time)
    {
        var hasTime = Utf8Parser.TryParse(marker, out long seconds, out var digits);
        time = hasTime && seconds is >= 0 and <= MaxUnixSeconds ? DateTimeOffset.FromUnixTimeSeconds(seconds) : null;
        var name = marker[digits..].TrimStart((byte)':');
        return name.IndexOfAny((byte)'[', (byte)' ') is >= 0 and var options ? name[..options] : name;
    }
}
