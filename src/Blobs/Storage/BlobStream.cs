using Logherd.Blobs.Objects;
using ZstdSharp;

namespace Logherd.Blobs.Storage;

/// <summary>
/// A blob's bytes as they were sent. It opens the object at the first read, and again after each seek.
/// </summary>
internal sealed class BlobStream(
    IObjectStore objects,
    SeekTableCache seekTables,
    Blob blob,
    CancellationToken readerCancellation)
    : Stream
{
    private const int ReadSize = 128 << 10;

    /// <summary>S3 reads far ahead before it answers, so a large object is first asked for a few frames.</summary>
    private const int LargeObject = 4 << 20;
    private const int FramesInFirstRange = 2;

    private Stream? _content;
    private long _position;

    /// <summary>The position at which the open content ends early, if it does.</summary>
    private long? _rangeEnd;

    /// <summary>Tells an object that retention has just deleted from one that is lost.</summary>
    public Func<Task<bool>>? WasDroppedAsync { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => blob.Size;

    public override long Position
    {
        get => _position;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            if (value != _position)
            {
                CloseContent();
                _position = value;
            }
        }
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        // The parsers read synchronously, on threads of their own. Only an asynchronous read of S3 can be cancelled.
        return ReadAsync(buffer, offset, count, readerCancellation).GetAwaiter().GetResult();
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (buffer.IsEmpty || _position >= blob.Size)
        {
            return 0;
        }

        var count = _position < blob.Prefix.Length
            ? ReadPrefix(buffer.Span)
            : await ReadContentAsync(buffer, cancellationToken);
        _position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) => Position = origin switch
    {
        SeekOrigin.Begin => offset,
        SeekOrigin.Current => _position + offset,
        _ => blob.Size + offset,
    };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        CloseContent();
        base.Dispose(disposing);
    }

    private int ReadPrefix(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, blob.Prefix.Length - (int)_position);
        blob.Prefix.AsSpan((int)_position, count).CopyTo(buffer);
        return count;
    }

    private async Task<int> ReadContentAsync(Memory<byte> buffer, CancellationToken ct)
    {
        try
        {
            var isReadingOn = _position == _rangeEnd;
            if (_content is null || isReadingOn)
            {
                CloseContent();
                _content = await OpenContentAsync(isFirstRange: !isReadingOn && blob.ObjectSize > LargeObject, ct);
            }

            return await _content.ReadAtLeastAsync(buffer, 1, throwOnEndOfStream: true, ct);
        }
        catch (FileNotFoundException) when (WasDroppedAsync is not null)
        {
            if (await WasDroppedAsync())
            {
                throw new ExpiredException("The file has");
            }

            throw;
        }
        catch (Exception fault) when (fault is ZstdException or (IOException and not FileNotFoundException))
        {
            // Not an I/O exception, or a parser could take a dropped connection for a file that was cut off.
            throw new OutageException($"The stored object {blob.ObjectKey} could not be read to its end.", fault);
        }
    }

    private async Task<Stream> OpenContentAsync(bool isFirstRange, CancellationToken ct)
    {
        var (frame, offsetInFrame) = Math.DivRem(_position - blob.Prefix.Length, SeekTable.FrameSize);
        var rangeEnd = blob.Prefix.Length + ((frame + FramesInFirstRange) * SeekTable.FrameSize);
        _rangeEnd = isFirstRange && rangeEnd < blob.Size ? rangeEnd : null;
        var start = await FindFrameAsync(frame, ct);
        long? end = _rangeEnd is null ? null : await FindFrameAsync(frame + FramesInFirstRange, ct);
        if (!blob.IsCompressed)
        {
            return await objects.OpenAsync(blob.ObjectKey, start + offsetInFrame, end, ct);
        }

        var compressed = await objects.OpenAsync(blob.ObjectKey, start, end, ct);
        _content = new DecompressionStream(compressed, ReadSize, leaveOpen: false);
        await _content.ReadExactlyAsync(new byte[offsetInFrame], ct);
        return _content;
    }

    private async Task<long> FindFrameAsync(long frame, CancellationToken ct) =>
        blob.IsCompressed ? await seekTables.FindFrameAsync(blob, (int)frame, ct) : frame * SeekTable.FrameSize;

    private void CloseContent()
    {
        _content?.Dispose();
        _content = null;
        _rangeEnd = null;
    }
}
