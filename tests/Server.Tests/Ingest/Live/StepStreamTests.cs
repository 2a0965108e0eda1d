using System.Buffers;
using Logherd.Formats;
using Logherd.Formats.Input;
using Logherd.Formats.Text;
using Logherd.Ingest.Live;

namespace Logherd.Server.Tests;

public sealed class StepStreamTests
{
    [Fact]
    public void HoweverTwoStreamsAreCutResentAndMixedEachKeepsItsLines()
    {
        var random = new Random(7);
        for (var round = 0; round < 500; round++)
        {
            byte[][] sent = [RandomText(random), RandomText(random)];
            StepStream[] streams = [new("stdout", 0, null), new("stderr", 0, null)];
            var log = new ArrayBufferWriter<byte>();
            var linesCounted = 0;
            while (streams[0].Offset < sent[0].Length || streams[1].Offset < sent[1].Length)
            {
                var index = random.Next(2);
                var stream = new StepStream(streams[index].Name, streams[index].Offset, streams[index].Tail);
                var from = Math.Max((int)stream.Offset - random.Next(3), 0);
                var until = Math.Min(from + random.Next(6), sent[index].Length);
                var before = log.WrittenCount;
                stream.Add(new OutputPiece(stream.Name, from, sent[index][from..until]).NewPartFor(stream), log);
                linesCounted += Lines.CountBreaks(log.WrittenSpan[before..]);
                streams[index] = stream;
            }

            Assert.Equal(linesCounted, LinesOf(log.WrittenSpan).Count);
            Array.ForEach(streams, stream => stream.WriteTail(log));
            var isMarked = LinesOf(log.WrittenSpan).ToLookup(
                line => line.StartsWith("[stderr] ", StringComparison.Ordinal));
            Assert.Equal(LinesOf(sent[0]), isMarked[false]);
            Assert.Equal(LinesOf(sent[1]), isMarked[true].Select(line => line["[stderr] ".Length..]));
        }
    }

    [Fact]
    public void ALineThatNeverEndsIsBrokenOff()
    {
        var stream = new StepStream("stdout", 0, null);
        var log = new ArrayBufferWriter<byte>();

        stream.Add(Samples.Utf8(new string('x', StepStream.MaxTailBytes)), log);
        Assert.Equal(0, log.WrittenCount);
        stream.Add("x"u8, log);

        Assert.Equal((StepStream.MaxTailBytes + 2, 0), (log.WrittenCount, stream.Tail.Length));
    }

    [Theory]
    [InlineData(
        "success",
        "[stderr] make: *** [all] Error 2\n[logherd] Step ended at 2026-03-01T12:00:01.000Z busted",
        false)]
    [InlineData(
        "busted",
        "TAP version 13\n1..1\nok 1 - fine\n[logherd] Step ended at 2026-03-01T12:00:01.000Z success",
        true)]
    [InlineData(
        "busted",
        "\u0001\u0002\u0003\u0004\u0005\u0006\u0001\u0002\u0003\u0004\u0005\u0006\u0001\u0002\u0003",
        true)]
    public void OnlyItsLastLineSaysHowAStepEndedWhateverItPrinted(string result, string output, bool isBroken)
    {
        var text = $"""
            [logherd] Step started at 2026-03-01T12:00:00.000Z unit tests
            {output}
            [logherd] Step ended at 2026-03-01T12:00:04.000Z {result}

            """;

        var log = LogParser.Parse(new MemoryStream(Samples.Utf8(text)), new ParseOptions());

        var step = Assert.Single(log.Steps);
        Assert.Equal(("text", isBroken), (log.Format, log.Broken));
        Assert.Equal(
            ("unit tests", result, TimeSpan.FromSeconds(4)), (step.Name, step.Result, step.EndedAt - step.StartedAt));
    }

    private static byte[] RandomText(Random random) =>
        Samples.Utf8(string.Concat(random.GetItems<string>(["a", "é", "\n", "\r", "\r\n", "bc"], random.Next(30))));

    private static List<string> LinesOf(ReadOnlySpan<byte> text)
    {
        var lines = new List<string>();
        while (!text.IsEmpty)
        {
            lines.Add(Encoding.UTF8.GetString(Lines.Take(ref text)));
        }

        return lines;
    }
}
