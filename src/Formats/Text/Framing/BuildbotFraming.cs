using System.Buffers.Text;

namespace Logherd.Formats.Text;

/// <summary>Buildbot: a header of <c>key: value</c> lines, then steps between lines of equals signs.</summary>
internal sealed class BuildbotFraming(StepList steps, ParsedLog log) : Framing
{
    private static readonly string[] ResultsByCode =
    [
        StepResults.Success, StepResults.TestFailed, StepResults.Busted, StepResults.Skipped, StepResults.Exception,
        StepResults.Retry, StepResults.UserCancel,
    ];

    public override bool UsesTreeherderRules => true;

    private static ReadOnlySpan<byte> Started => "========= Started "u8;

    private static ReadOnlySpan<byte> Finished => "========= Finished "u8;

    private static ReadOnlySpan<byte> Results => " (results: "u8;

    public static bool Recognises(in LogLine line) => line.Raw.StartsWith(Started) && line.Raw.IndexOf(Results) > 0;

    public override LineRole Read(in LogLine line)
    {
        if (line.Raw.StartsWith((byte)'=') && ReadMarker(line))
        {
            return LineRole.Marker;
        }

        if (steps.Count > 0)
        {
            return LineRole.Output;
        }

        if (!HeaderLines.KeyOf(line.Text).ContainsAnyExceptInRange((byte)'a', (byte)'z'))
        {
            HeaderLines.Add(log, line.Text);
        }

        return LineRole.Marker;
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
