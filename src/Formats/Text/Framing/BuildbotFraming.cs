using System.Buffers.Text;
using System.Text;

namespace Logherd.Formats.Text;

/// <summary>Buildbot: a header of <c>key: value</c> lines, then steps between lines of equals signs.</summary>
/// <param name="steps">Gets the steps.</param>
/// <param name="log">Gets the header.</param>
/// <param name="isTranscript">Logherd made it of a Buildbot 3 build, which may be anybody's and not only Mozilla's.</param>
internal sealed class BuildbotFraming(StepList steps, ParsedLog log, bool isTranscript) : Framing
{
    /// <summary>The first line of a transcript.</summary>
    public const string TranscriptLine = "transcript: buildbot";

    private static readonly string[] ResultsByCode =
    [
        StepResults.Success, StepResults.TestFailed, StepResults.Busted, StepResults.Skipped, StepResults.Exception,
        StepResults.Retry, StepResults.UserCancel,
    ];

    public override bool UsesTreeherderRules => !isTranscript;

    private static ReadOnlySpan<byte> Started => "========= Started "u8;

    private static ReadOnlySpan<byte> Finished => "========= Finished "u8;

    private static ReadOnlySpan<byte> Results => " (results: "u8;

    public static bool Recognises(in LogLine line) => line.Raw.StartsWith(Started) && line.Raw.IndexOf(Results) > 0;

    public static bool RecognisesTranscript(in LogLine line) => Ascii.Equals(line.Raw, TranscriptLine);

    public override LineRole Read(in LogLine line)
    {
        // The names of steps and builders are free text, in which the packs could see an error.
        var ownRole = isTranscript ? LineRole.Script : LineRole.Marker;
        if (line.Raw.StartsWith((byte)'=') && ReadMarker(line))
        {
            return ownRole;
        }

        if (steps.Count > 0)
        {
            return isTranscript ? RoleInStep(line) : LineRole.Output;
        }

        if (!HeaderLines.KeyOf(line.Text).ContainsAnyExceptInRange((byte)'a', (byte)'z'))
        {
            HeaderLines.Add(log, line.Text);
        }

        return ownRole;
    }

    // The header has the last word, as a build may be set to pass although one of its steps fails.
    public override void Finish(long lastLine)
    {
        var results = log.Header.GetValueOrDefault("results", "");
        if (results.Split('(', ')') is [_, var code, ""] && int.TryParse(code, out var number))
        {
            Verdict = StepResults.IsFailure(ResultOf(number)) ? Verdict.Failed : Verdict.Passed;
        }
        else if (steps.AnyFailed)
        {
            Verdict = Verdict.Failed;
        }
        else if (!steps.IsOpen)
        {
            Verdict = Verdict.Passed;
        }
    }

    /// <summary>The header stream shows a command before it runs, and then how it ended.</summary>
    private static LineRole RoleInStep(in LogLine line)
    {
        if (!line.Raw.StartsWith("[header] "u8) && !line.Raw.StartsWith("[stdin] "u8))
        {
            return LineRole.Output;
        }

        var isEnding = line.Text.StartsWith("program finished with "u8) || line.Text.StartsWith("process killed by "u8)
            || line.Text.StartsWith("command timed out"u8) || line.Text.StartsWith("command interrupted"u8);
        return isEnding ? LineRole.Marker : LineRole.Script;
    }

    private bool ReadMarker(in LogLine line)
    {
        var prefix = steps.IsOpen ? Finished : Started;
        var rest = line.Raw.StartsWith(prefix) ? line.Raw[prefix.Length..] : [];
        var nameLength = rest.IndexOf(Results);
        var timeStart = rest.LastIndexOf(") (at "u8);
        if (nameLength < 0 || timeStart < nameLength)
        {
            return false;
        }

        var time = LinePrefixes.ReadTime(rest[(timeStart + ") (at "u8.Length)..]);
        if (steps.IsOpen)
        {
            var hasCode = Utf8Parser.TryParse(rest[(nameLength + Results.Length)..], out int code, out _);
            steps.Close(hasCode ? ResultOf(code) : StepResults.Unknown, line.Number, time);
        }
        else
        {
            steps.Open(rest[..nameLength], line.Number, time);
        }

        return true;
    }

    private static string ResultOf(int code) => ResultsByCode.ElementAtOrDefault(code) ?? StepResults.Unknown;
}
