using System.Buffers;

namespace Logherd.Formats.Reports.Xml;

/// <summary>The part of an XML file that is in memory, with its line ends made LF and its lines counted.</summary>
internal sealed class XmlWindow(Stream input, long firstLine) : IDisposable
{
    private const int FirstSize = 64 * 1024;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(FirstSize);
    private int _start;
    private int _end;
    private int _countedTo;
    private long _line = firstLine;
    private bool _endedWithReturn;

    public ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start, _end - _start);

    /// <summary>The line of the first unread byte.</summary>
    public long Line
    {
        get
        {
            _line += _buffer.AsSpan(_countedTo, _start - _countedTo).Count((byte)'\n');
            _countedTo = _start;
            return _line;
        }
    }

    public void Advance(int count) => _start += count;

    /// <summary>Accounts for lines that <see cref="Truncate"/> dropped, once what came before them is read.</summary>
    public void AddLines(long count) => _line += count;

    /// <summary>Drops all but the first unread bytes.</summary>
    /// <returns>The number of line ends dropped.</returns>
    public int Truncate(int length)
    {
        var lines = Unread[length..].Count((byte)'\n');
        _end = _start + length;
        return lines;
    }

    /// <summary>Adds to the unread bytes. It fills the buffer, so nothing depends on how the stream splits.</summary>
    /// <returns>False at the end of the file.</returns>
    public bool Fill()
    {
        MakeRoom();
        var free = _buffer.AsSpan(_end);
        var count = input.ReadAtLeast(free, free.Length, throwOnEndOfStream: false);
        _end += NormalizeLineEnds(free[..count]);
        return count > 0;
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    private void MakeRoom()
    {
        _line = Line;
        var unread = Unread;
        var old = _buffer;
        if (unread.Length > old.Length / 2)
        {
            _buffer = ArrayPool<byte>.Shared.Rent(old.Length * 2);
        }

        unread.CopyTo(_buffer);
        (_start, _countedTo, _end) = (0, 0, unread.Length);
        if (old != _buffer)
        {
            ArrayPool<byte>.Shared.Return(old);
        }
    }

    private int NormalizeLineEnds(Span<byte> bytes)
    {
        var length = 0;
        var rest = bytes;
        while (!rest.IsEmpty)
        {
            if (_endedWithReturn && rest[0] == '\n')
            {
                rest = rest[1..];
            }

            var index = rest.IndexOf((byte)'\r');
            _endedWithReturn = index >= 0;
            var piece = _endedWithReturn ? rest[..(index + 1)] : rest;
            if (_endedWithReturn)
            {
                piece[index] = (byte)'\n';
            }

            piece.CopyTo(bytes[length..]);
            length += piece.Length;
            rest = rest[piece.Length..];
        }

        return length;
    }
}
