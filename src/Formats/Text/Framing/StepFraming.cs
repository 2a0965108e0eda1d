using System.Text;

namespace Logherd.Formats.Text;

/// <summary>
/// A <see cref="StepLog"/>. Only its first and last lines are believed, since the step's output can imitate them.
/// </summary>
internal sealed class StepFraming(StepList steps) : Framing
{
    private static readonly byte[] Header = Encoding.UTF8.GetBytes(StepLog.HeaderMark);
    private static readonly byte[] Note = Encoding.UTF8.GetBytes(StepLog.NoteMark);
    private static readonly byte[] Ended = Encoding.UTF8.GetBytes(StepLog.Ended);

    private (long Line, DateTimeOffset? Time, string Result) _ending;

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith(StepLog.StartedBytes);

    public override LineRole Read(in LogLine line)
    {
        if (line.Number == 1 && Recognises(line.Raw))
        {
            var rest = line.Raw[StepLog.StartedBytes.Length..];
            steps.Open(AfterTime(rest), line.Number, LinePrefixes.ReadTime(rest));
            return LineRole.Script;
        }

        if (line.Raw.StartsWith(Ended))
        {
            var rest = line.Raw[Ended.Length..];
            _ending = (line.Number, LinePrefixes.ReadTime(rest), LogLine.Keep(AfterTime(rest)));
            return LineRole.EndOfOutput;
        }

        if (line.Raw.StartsWith(Header))
        {
            return LineRole.Script;
        }

        return line.Raw.StartsWith(Note) ? LineRole.Marker : LineRole.Output;
    }

    public override void Finish(long lastLine)
    {
        if (lastLine > 0 && _ending.Line == lastLine)
        {
            steps.Close(_ending.Result, lastLine, _ending.Time);
            Verdict = StepResults.IsFailure(_ending.Result) ? Verdict.Failed : Verdict.Passed;
        }
    }

    private static ReadOnlySpan<byte> AfterTime(ReadOnlySpan<byte> text) => text[(text.IndexOf((byte)' ') + 1)..];
}
