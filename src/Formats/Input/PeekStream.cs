using System.Buffers;

namespace Logherd.Formats.Input;

/// <summary>Shows what is coming without using it up, and enforces the size limit. Leaves its source open.</summary>
internal sealed class PeekStream(Stream source, long maxBytes, CancellationToken ct) : ReadOnlyStream
{
    private byte[] _buffer = [];
    private int _start;
    private int _end;
    private long _bytesRead;
    private bool _sourceEnded;

    /// <summary>The next <paramref name="count"/> bytes, or all that are left. Valid until the next call.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (!_sourceEnded && _start + count > _buffer.Length)
        {
            MoveTo(ArrayPool<byte>.Shared.Rent(Math.Max(count, _end - _start)));
        }

        while (!_sourceEnded && _end - _start < count)
        {
            _end += ReadSource(_buffer.AsSpan(_end, _start + count - _end));
        }

        return _buffer.AsSpan(_start, Math.Min(count, _end - _start));
    }

    /// <summary>Uses up bytes that <see cref="Peek"/> has shown.</summary>
    public void Skip(int count) => _start += count;

    public override int Read(Span<byte> buffer)
    {
        if (_start == _end)
        {
            return _sourceEnded || buffer.IsEmpty ? 0 : ReadSource(buffer);
        }

        var count = Math.Min(buffer.Length, _end - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _start = _end;
        MoveTo([]);
        base.Dispose(disposing);
    }

    private int ReadSource(Span<byte> buffer)
    {
        ct.ThrowIfCancellationRequested();
        var count = source.Read(buffer);
        _sourceEnded = count == 0;
        _bytesRead += count;
        if (_bytesRead > maxBytes)
        {
            throw new LogRefusedException($"The file holds more than the limit of {maxBytes:N0} bytes.");
        }

        return count;
    }

    private void MoveTo(byte[] buffer)
    {
        _buffer.AsSpan(_start.._end).CopyTo(buffer);
        if (_buffer.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
        }

        _buffer = buffer;
        _end -= _start;
        _start = 0;
    }
}
