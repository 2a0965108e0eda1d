using System.Buffers.Text;

namespace Logherd.Formats.Text;

/// <summary>Travis CI. A step is a fold, or a command of the script, which is timed but not folded.</summary>
internal sealed class TravisFraming(StepList steps, ParsedLog log) : Framing
{
    private const long NanosecondsPerTick = 100;
    private const int MaxQuotedLines = 100;

    // The marker that will close the open step; folds and timers inside a step are the job's own.
    private byte[] _closingMarker = [];
    private bool _commandIsNext;
    private long _lastCommandLine;
    private long _quoteLine;

    private static ReadOnlySpan<byte> FoldStart => "travis_fold:start:"u8;

    private static ReadOnlySpan<byte> TimeStart => "travis_time:start:"u8;

    private static ReadOnlySpan<byte> TimeEnd => "travis_time:end:"u8;

    private static ReadOnlySpan<byte> CommandStart => "The command \""u8;

    public static bool Recognises(in LogLine line) =>
        line.Text.StartsWith(FoldStart) || line.Text.StartsWith(TimeStart) || line.Text.StartsWith("Using worker: "u8)
        || (line.Text.StartsWith(CommandStart) && ExitCodeOf(line.Text) is not null);

    public override LineRole Read(in LogLine line)
    {
        // A marker follows a command's last output directly when that has no line break.
        var text = line.Text;
        var start = text.LastIndexOf("travis_"u8);
        if (start >= 0 && ReadMarker(text[start..], line.Number))
        {
            return start == 0 ? LineRole.Marker : LineRole.Output;
        }

        if (text.StartsWith("$ "u8))
        {
            ReadCommand(text[2..], line.Number);
            return LineRole.Script;
        }

        if (ExitCodeOf(text) is { } exitCode)
        {
            EndCommand(text, exitCode, line.Number);
            return LineRole.Marker;
        }

        if (IsQuotedCommand(text, line.Number))
        {
            return LineRole.Script;
        }

        if (text.StartsWith("Build "u8) && steps.Count <= 2)
        {
            HeaderLines.Add(log, text);
        }

        return ReadVerdict(text, line.Number);
    }

    private bool ReadMarker(ReadOnlySpan<byte> marker, long line)
    {
        if (!marker.StartsWith("travis_fold:"u8) && !marker.StartsWith("travis_time:"u8))
        {
            return false;
        }

        if (!steps.IsOpen)
        {
            OpenStep(marker, line);
            return true;
        }

        if (marker.StartsWith(TimeEnd))
        {
            var started = steps.Last!.StartedAt ?? ReadTime(marker, "start="u8);
            var ended = ReadTime(marker, "finish="u8);
            steps.Amend(steps.Count - 1, step => step with { StartedAt = started, EndedAt = ended });
        }

        if (marker.StartsWith(_closingMarker) && marker[_closingMarker.Length..] is [] or [(byte)':', ..])
        {
            steps.Close(null, line, steps.Last!.EndedAt);
        }

        return true;
    }

    private void OpenStep(ReadOnlySpan<byte> marker, long line)
    {
        _commandIsNext = marker.StartsWith(TimeStart);
        if (_commandIsNext)
        {
            _closingMarker = [.. TimeEnd, .. marker[TimeStart.Length..]];
            steps.Open("command"u8, line, null);
        }
        else if (marker.StartsWith(FoldStart))
        {
            _closingMarker = [.. "travis_fold:end:"u8, .. marker[FoldStart.Length..]];
            steps.Open(marker[FoldStart.Length..], line, null);
        }
    }

    private void ReadCommand(ReadOnlySpan<byte> command, long line)
    {
        _lastCommandLine = line;
        if (_commandIsNext && steps.IsOpen)
        {
            var name = LogLine.Keep(command, log);
            steps.Amend(steps.Count - 1, step => step with { Name = name });
        }

        _commandIsNext = false;
    }

    // The report on a command of several lines quotes them all, and has the exit code on the last.
    private bool IsQuotedCommand(ReadOnlySpan<byte> text, long line)
    {
        if (text.StartsWith(CommandStart) && !text.EndsWith((byte)'.'))
        {
            _quoteLine = line;
        }

        return _quoteLine > 0 && line < _quoteLine + MaxQuotedLines;
    }

    // The exit code comes after the command's timer has ended, so its step is stretched to take it in.
    private void EndCommand(ReadOnlySpan<byte> text, int exitCode, long line)
    {
        _quoteLine = 0;
        var wasTimed = steps.IsOpen || steps.Last?.LastLine >= _lastCommandLine;
        if (!wasTimed)
        {
            var command = text[..text.LastIndexOf((byte)'"')];
            var name = command.StartsWith(CommandStart) ? command[CommandStart.Length..] : command;
            steps.Open(name, Math.Max(_lastCommandLine, 1), null);
        }

        EndLastStep(exitCode == 0 ? StepResults.Success : StepResults.Busted, line);
    }

    private LineRole ReadVerdict(ReadOnlySpan<byte> text, long line)
    {
        if (text.StartsWith("Done. Your build exited with "u8))
        {
            Verdict = text.EndsWith(" 0."u8) ? Verdict.Passed : Verdict.Failed;
        }
        else if (text.StartsWith("Your build has been stopped"u8))
        {
            Verdict = Verdict.Failed;
        }
        else if (text.StartsWith("No output has been received in the last "u8)
            || text.StartsWith("The job exceeded the maximum "u8))
        {
            EndLastStep(StepResults.Busted, line);
        }
        else
        {
            return LineRole.Output;
        }

        return LineRole.Marker;
    }

    private void EndLastStep(string result, long line)
    {
        steps.Close(result, line, steps.Last?.EndedAt);
        var failed = StepResults.IsFailure(result);
        steps.Amend(steps.Count - 1, step => step with { Result = failed ? result : step.Result, LastLine = line });
        Verdict = failed ? Verdict.Failed : Verdict;
    }

    private static int? ExitCodeOf(ReadOnlySpan<byte> text)
    {
        var afterQuote = text.EndsWith((byte)'.') ? text[(text.LastIndexOf((byte)'"') + 1)..] : [];
        var isExit = afterQuote.Length < text.Length
            && (afterQuote.StartsWith(" exited with "u8) || afterQuote.StartsWith(" failed and exited with "u8));
        if (!isExit)
        {
            return null;
        }

        var number = afterQuote[(afterQuote.IndexOf("with "u8) + "with "u8.Length)..];
        return Utf8Parser.TryParse(number, out int exitCode, out _) ? exitCode : null;
    }

    private static DateTimeOffset? ReadTime(ReadOnlySpan<byte> marker, ReadOnlySpan<byte> key)
    {
        var start = marker.IndexOf(key);
        return start >= 0 && Utf8Parser.TryParse(marker[(start + key.Length)..], out long nanoseconds, out _)
            ? DateTimeOffset.UnixEpoch.AddTicks(nanoseconds / NanosecondsPerTick)
            : null;
    }
}
