using System.Runtime.CompilerServices;
using Logherd.Formats.Input;

namespace Logherd.Features.Lines;

/// <summary>Some whole lines with their breaks. The bytes are valid until the next run is asked for.</summary>
internal readonly record struct LineRun(long FirstLine, ReadOnlyMemory<byte> Bytes);

/// <summary>Cuts plain text into lines with the parsers' own code, so that both give a line the same number.</summary>
internal static class LineRuns
{
    /// <param name="text">It stands at the start of a line.</param>
    /// <param name="line">The number of that line.</param>
    /// <param name="from">The first line that is wanted.</param>
    /// <param name="ct">Cancels the reading.</param>
    public static async IAsyncEnumerable<LineRun> ReadAsync(
        Stream text,
        long line,
        long from,
        [EnumeratorCancellation] CancellationToken ct)
    {
        using var buffer = new LineBuffer();
        int count;
        do
        {
            count = await text.ReadAsync(buffer.GetFreeSpace(), ct);
            var bytes = buffer.TakeLines(count);
            var nextLine = line + Formats.Input.Lines.CountBreaks(bytes.Span);
            if (nextLine >= from && SkipTo(from, new LineRun(line, bytes)) is { Bytes.IsEmpty: false } wanted)
            {
                yield return wanted;
            }

            line = nextLine;
        }
        while (count > 0);
    }

    /// <summary>Removes the first line from a run, and gives it apart from its break.</summary>
    public static (ReadOnlyMemory<byte> Text, ReadOnlyMemory<byte> Break) Take(ref LineRun run)
    {
        var bytes = run.Bytes;
        var rest = bytes.Span;
        var length = Formats.Input.Lines.Take(ref rest).Length;
        run = new LineRun(run.FirstLine + 1, bytes[^rest.Length..]);
        return (bytes[..length], bytes[length..^rest.Length]);
    }

    private static LineRun SkipTo(long line, LineRun run)
    {
        while (run.FirstLine < line && !run.Bytes.IsEmpty)
        {
            Take(ref run);
        }

        return run;
    }
}
