using System.Runtime.CompilerServices;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Lines;

/// <summary>One line of a log. The bytes are valid until the next line is asked for.</summary>
internal readonly record struct RawLine(long Number, ReadOnlyMemory<byte> Text, ReadOnlyMemory<byte> Break);

/// <summary>A log as plain text that can be read from any line.</summary>
/// <param name="index">Where its lines begin.</param>
/// <param name="open">Gives a seekable stream of the text.</param>
internal sealed class LogText(LineIndex index, Func<Stream> open)
{
    public long Lines => index.Lines;

    /// <summary>More lines may come.</summary>
    public bool IsLive { get; init; }

    /// <summary>Takes the place of the index's marks, for a text that keeps its own.</summary>
    public Func<long, Task<LineMark>>? FindMark { get; init; }

    public string? Warning => index.Damage is { } damage ? $"{damage}; only the part before that can be read." : null;

    public async IAsyncEnumerable<LineRun> ReadRunsAsync(long from, [EnumeratorCancellation] CancellationToken ct)
    {
        var mark = FindMark is null ? index.MarkFor(from) : await FindMark(from);
        await using var text = open();
        text.Position = mark.Offset;
        await foreach (var run in LineRuns.ReadAsync(text, mark.Line, from, ct))
        {
            yield return run;
        }
    }

    public async IAsyncEnumerable<RawLine> ReadLinesAsync(
        long from,
        long count,
        [EnumeratorCancellation] CancellationToken ct)
    {
        if (count == 0 || from > Lines)
        {
            yield break;
        }

        await foreach (var run in ReadRunsAsync(from, ct))
        {
            var rest = run;
            while (!rest.Bytes.IsEmpty)
            {
                var number = rest.FirstLine;
                var (text, lineBreak) = LineRuns.Take(ref rest);
                yield return new RawLine(number, text, lineBreak);
                if (number - from + 1 == count)
                {
                    yield break;
                }
            }
        }
    }
}
