using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>A reader of a report that is made of lines. It numbers them and takes colour codes off.</summary>
internal abstract class LineReportParser(string format) : ILineParser
{
    private const byte Escape = 0x1B;

    /// <summary>More than is ever kept of a line.</summary>
    private const int MaxDecodedBytes = 8 * Limits.StackChars;

    protected ParsedLog Log { get; } = new(format);

    /// <summary>The number of the line being read.</summary>
    protected long Line => Log.Lines;

    public void Read(ReadOnlySpan<byte> lines)
    {
        while (!lines.IsEmpty)
        {
            var line = Lines.Take(ref lines);
            Log.Lines++;
            if (line.Contains(Escape))
            {
                line = Encoding.UTF8.GetBytes(ReportText.Plain(KeptText.Decode(line, Log)));
            }

            // Files that were joined keep their byte-order marks.
            var mark = Encoding.UTF8.Preamble;
            ReadLine(line[(line.StartsWith(mark) ? mark.Length : 0)..].TrimEnd(" \t"u8));
        }
    }

    public abstract ParsedLog Finish();

    /// <summary>Takes a line without its terminator or the blanks before that.</summary>
    protected abstract void ReadLine(ReadOnlySpan<byte> line);

    /// <summary>Decodes as much of a line as can be kept.</summary>
    protected string Decode(ReadOnlySpan<byte> bytes) =>
        KeptText.Decode(ReportText.Beginning(bytes, MaxDecodedBytes), Log);
}
