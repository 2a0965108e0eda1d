using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>A log without steps. Its verdict, if it has one, is the closing line of a CI system or a wrapper.</summary>
internal sealed partial class PlainFraming : Framing
{
    private const int MaxVerdictBytes = 120;

    private readonly LineDecoder _decoder = new();
    private bool _verdictIsExitCode;

    public static bool RecognisesJenkins(in LogLine line) => line.Text.StartsWith("[Pipeline] "u8);

    public override LineRole Read(in LogLine line)
    {
        var text = line.Text.Trim((byte)' ');
        if (text.IsEmpty)
        {
            return LineRole.Output;
        }

        // An exit code speaks for the whole run only if nothing comes after it.
        if (_verdictIsExitCode)
        {
            _verdictIsExitCode = false;
            Verdict = Verdict.None;
        }

        return text.Length <= MaxVerdictBytes ? ReadVerdict(_decoder.Decode(text), line.Number) : LineRole.Output;
    }

    private LineRole ReadVerdict(ReadOnlySpan<char> text, long line)
    {
        if (JobPassed().IsMatch(text))
        {
            Verdict = Verdict.Passed;
        }
        else if (JobFailed().IsMatch(text))
        {
            Verdict = Verdict.Failed;
        }
        else if (Verdict == Verdict.None && ExitCode().IsMatch(text))
        {
            Verdict = text.TrimEnd('.') is [.., ' ', '0'] ? Verdict.Passed : Verdict.Failed;
            _verdictIsExitCode = true;
        }
        else
        {
            LastSuccessLine = BuildPassed().IsMatch(text) ? line : LastSuccessLine;
            return JenkinsNote().IsMatch(text) ? LineRole.Marker : LineRole.Output;
        }

        return LineRole.EndOfOutput;
    }

    [GeneratedRegex(
        @"^(\[Pipeline\] |Stage "".*"" skipped due to |Failed in branch |Archiving artifacts$|Recording test results$"
        + @"|\[(WS-CLEANUP|Checks API)\] )")]
    private static partial Regex JenkinsNote();

    [GeneratedRegex(@"^(Finished: SUCCESS|Job succeeded|Done\. Your build exited with 0\.|Build success)$")]
    private static partial Regex JobPassed();

    [GeneratedRegex(
        @"^(Finished: (FAILURE|UNSTABLE|ABORTED)$|ERROR: Job failed|Done\. Your build exited with [1-9]"
        + @"|\[Container\] .* Phase complete: \w+ State: FAILED$)")]
    private static partial Regex JobFailed();

    [GeneratedRegex(
        @"^((Process|Command|Build|Job|Script) )?([Ee]xit(ed)?|finished|completed)"
        + @"( with)?( code)?( exit)? (code|status):? -?\d+\.?$|^CircleCI received exit code \d+$")]
    private static partial Regex ExitCode();

    [GeneratedRegex(
        @"^((\[INFO\] )?BUILD SUCCESS|Build succeeded|\*\* \w+ SUCCEEDED \*\*|INFO: Build completed successfully)")]
    private static partial Regex BuildPassed();
}
