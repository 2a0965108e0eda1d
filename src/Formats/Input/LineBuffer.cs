using System.Buffers;

namespace Logherd.Formats.Input;

/// <summary>Gathers reads of any size into runs of whole lines, as <see cref="ILineParser"/> wants them.</summary>
internal sealed class LineBuffer : IDisposable
{
    // Small enough that a run is still in the processor's cache when it is parsed.
    private const int ReadBytes = 64 << 10;

    // The pool rounds a size up and keeps each one, so the longest line would cost four times its length for good.
    private const int MaxPooledBytes = 16 << 20;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(2 * ReadBytes);
    private int _start;
    private int _end;

    /// <summary>Gives all of a stream to a parser.</summary>
    public static ParsedLog Feed(Stream input, ILineParser parser)
    {
        using var buffer = new LineBuffer();
        int count;
        do
        {
            count = input.Read(buffer.GetFreeSpace().Span);
            var lines = buffer.TakeLines(count);
            if (!lines.IsEmpty)
            {
                parser.Read(lines.Span);
            }
        }
        while (count > 0);

        return parser.Finish();
    }

    /// <summary>Where the next read goes. This ends the life of the lines that were last taken.</summary>
    public Memory<byte> GetFreeSpace()
    {
        var pending = _buffer.AsSpan(_start.._end);
        if (pending.Length + ReadBytes > _buffer.Length)
        {
            var larger = Allocate(2 * _buffer.Length);
            pending.CopyTo(larger);
            Release(_buffer);
            _buffer = larger;
        }
        else if (_start > 0)
        {
            pending.CopyTo(_buffer);
        }

        _start = 0;
        _end = pending.Length;
        return _buffer.AsMemory(_end, ReadBytes);
    }

    /// <summary>
    /// The lines that a read completed. A count of 0 means the end of the file, and gives what is left.
    /// </summary>
    public ReadOnlyMemory<byte> TakeLines(int bytesRead)
    {
        if (bytesRead == 0)
        {
            _start = _end;
            return _buffer.AsMemory(0, _end);
        }

        // A CR at the very end waits for the next read, which may bring its LF.
        var searchFrom = Math.Max(_end - 1, 0);
        _end += bytesRead;
        var searched = _buffer.AsSpan(searchFrom.._end);
        RefuseLongLine(searchFrom, searched);
        var lastBreak = (searched[^1] == '\r' ? searched[..^1] : searched).LastIndexOfAny((byte)'\n', (byte)'\r');
        _start = lastBreak < 0 ? 0 : searchFrom + lastBreak + 1;
        return _buffer.AsMemory(0, _start);
    }

    public void Dispose() => Release(_buffer);

    private static byte[] Allocate(int size) => size <= MaxPooledBytes
        ? ArrayPool<byte>.Shared.Rent(size)
        : GC.AllocateUninitializedArray<byte>(size < Limits.LineBytes ? size : Limits.LineBytes + 2 * ReadBytes);

    private static void Release(byte[] buffer)
    {
        if (buffer.Length <= MaxPooledBytes)
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static void RefuseLongLine(int lengthSoFar, ReadOnlySpan<byte> next)
    {
        var room = Limits.LineBytes - lengthSoFar;
        if (next.Length > room && !next[..(room + 1)].ContainsAny((byte)'\n', (byte)'\r'))
        {
            throw new LogRefusedException($"A line is longer than the limit of {Limits.LineBytes >> 20} MiB.");
        }
    }
}
