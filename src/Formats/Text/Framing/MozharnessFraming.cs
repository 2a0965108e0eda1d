namespace Logherd.Formats.Text;

/// <summary>
/// mozharness: <c>Running NAME step.</c>, <c>Finished NAME step (success)</c> and <c># TBPL SUCCESS #</c>.
/// </summary>
internal sealed class MozharnessFraming(StepList steps) : Framing
{
    public override bool UsesTreeherderRules => true;

    // It calls a step a success whenever the step ran to its end, even with failed tests.
    public override bool ErrorsBelongToSteps => false;

    private static ReadOnlySpan<byte> DatedPrefix => "[mozharness: "u8;

    private static ReadOnlySpan<byte> Banner => "##### "u8;

    public override LineRole Read(in LogLine line)
    {
        // The last two bytes rule out nearly every line.
        var text = line.Text.TrimEnd((byte)' ');
        var mayBeMarker = text.EndsWith("p."u8) || text.EndsWith("s)"u8) || text.EndsWith("d)"u8)
            || text.EndsWith(" #"u8);
        if (!mayBeMarker || MozharnessPrefix.Read(text, out var message).IsEmpty)
        {
            return LineRole.Output;
        }

        if (message.StartsWith("# TBPL "u8))
        {
            // There is one for each suite, and the worst stands.
            var passed = message.SequenceEqual("# TBPL SUCCESS #"u8) && Verdict != Verdict.Failed;
            Verdict = passed ? Verdict.Passed : Verdict.Failed;
            return LineRole.Marker;
        }

        if (message.StartsWith(DatedPrefix) && message.IndexOf("] "u8) is > 0 and var close)
        {
            return ReadStep(message[(close + 2)..], line.Number, LinePrefixes.ReadTime(message[DatedPrefix.Length..]));
        }

        return message.StartsWith(Banner) ? ReadStep(message[Banner.Length..], line.Number, null) : LineRole.Output;
    }

    private LineRole ReadStep(ReadOnlySpan<byte> message, long line, DateTimeOffset? time)
    {
        var space = message.IndexOf((byte)' ');
        var nameEnd = message.LastIndexOf(" step"u8);
        if (nameEnd <= space)
        {
            return LineRole.Output;
        }

        var name = message[(space + 1)..nameEnd];
        if (message.StartsWith("Running "u8))
        {
            steps.Open(name, line, time);
        }
        else if (message.StartsWith("Skipping "u8))
        {
            steps.Open(name, line, time);
            steps.Close(StepResults.Skipped, line, time);
        }
        else if (message.StartsWith("Finished "u8))
        {
            var failed = message.EndsWith("(failed)"u8);
            steps.Close(failed ? StepResults.Busted : StepResults.Success, line, time);
            Verdict = failed ? Verdict.Failed : Verdict;
        }

        return LineRole.Marker;
    }
}
