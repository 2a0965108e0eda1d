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

    public long BytesRead => _bytesRead;

    /// <summary>The next <paramref name="count"/> bytes, or all that are left. Valid until the next call.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        while (SpaceToFill(count) is { IsEmpty: false } space)
        {
            _end += Account(source.Read(space.Span));
        }

        return _buffer.AsSpan(_start, Math.Min(count, _end - _start));
    }

    /// <summary>Reads ahead, so that peeking at up to <paramref name="count"/> bytes will not block.</summary>
    public async ValueTask FillAsync(int count)
    {
        while (SpaceToFill(count) is { IsEmpty: false } space)
        {
            _end += Account(await source.ReadAsync(space, ct).ConfigureAwait(false));
        }
    }

    /// <summary>Uses up bytes that <see cref="Peek"/> has shown.</summary>
    public void Skip(int count) => _start += count;

    public override int Read(Span<byte> buffer)
    {
        if (MustReadSource(buffer.Length))
        {
            return Account(source.Read(buffer));
        }

        var count = Math.Min(buffer.Length, _end - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
        MustReadSource(buffer.Length)
            ? Account(await source.ReadAsync(buffer, cancellationToken).ConfigureAwait(false))
            : Read(buffer.Span);

    protected override void Dispose(bool disposing)
    {
        _start = _end;
        MoveTo([]);
        base.Dispose(disposing);
    }

    private bool MustReadSource(int wanted) => _start == _end && !_sourceEnded && wanted > 0;

    private Memory<byte> SpaceToFill(int count)
    {
        if (_sourceEnded || _end - _start >= count)
        {
            return Memory<byte>.Empty;
        }

        if (_start + count > _buffer.Length)
        {
            MoveTo(ArrayPool<byte>.Shared.Rent(count));
        }

        return _buffer.AsMemory(_end..(_start + count));
    }

    private int Account(int count)
    {
        ct.ThrowIfCancellationRequested();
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
