using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Tests.Input;

public class LineBufferTests
{
    [Fact]
    public void AnySplitIntoReadsGivesTheLinesThatAStringReaderFinds()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            string[] pieces = ["\r", "\n", "\r\n", "a", "bc", new string('x', seed % 20 == 0 ? 150_000 : 9)];
            var text = string.Concat(random.GetItems(pieces, random.Next(40)));
            var collector = new LineCollector();

            LineBuffer.Feed(new ChoppedStream(Encoding.ASCII.GetBytes(text), 1 << (seed % 17), seed), collector);

            using var reader = new StringReader(text);
            Assert.All(collector.Found, line => Assert.Equal(reader.ReadLine(), line));
            Assert.Null(reader.ReadLine());
        }
    }

    [Fact]
    public void AnEndlessLineIsRefusedAtTheLimit()
    {
        var endless = new EndlessStream((byte)'x');

        var refusal = Assert.Throws<LogRefusedException>(() => LineBuffer.Feed(endless, new LineCollector()));

        Assert.Equal("A line is longer than the limit of 128 MiB.", refusal.Message);
        Assert.InRange(endless.BytesRead, Limits.LineBytes, Limits.LineBytes + (1 << 20));
    }

    [Fact]
    public void CancellationStopsAnEndlessInput()
    {
        using var cancellation = new CancellationTokenSource();
        using var input = LogInput.Open(new EndlessStream((byte)'\n'), long.MaxValue, cancellation.Token);
        cancellation.Cancel();

        Assert.Throws<OperationCanceledException>(() => LineBuffer.Feed(input, new LineCollector()));
    }

    private sealed class LineCollector : ILineParser
    {
        public List<string> Found { get; } = [];

        public void Read(ReadOnlySpan<byte> lines)
        {
            while (!lines.IsEmpty)
            {
                Found.Add(Encoding.ASCII.GetString(Lines.Take(ref lines)));
            }
        }

        public ParsedLog Finish() => new(LogFormats.Text);
    }

    private sealed class EndlessStream(byte value) : ReadOnlyStream
    {
        public long BytesRead { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            buffer.Fill(value);
            BytesRead += buffer.Length;
            return buffer.Length;
        }
    }
}
