using System.Buffers;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Logherd.Blobs.Storage;

/// <summary>
/// Writes an object to a file a frame at a time, compressed if its first frame shows that to be worth it.
/// </summary>
internal sealed class ObjectWriter : IDisposable
{
    private const double MinSaving = 0.1;
    private const int TableOverhead = 32;
    private const int SyncEvery = 16 << 20;

    private readonly FileStream _file;
    private readonly Compressor _compressor = new(level: 1);
    private readonly byte[] _output = ArrayPool<byte>.Shared.Rent(Compressor.GetCompressBound(SeekTable.FrameSize));
    private readonly List<(int Compressed, int Plain)> _frames = [];
    private bool? _isCompressed;
    private Task _syncing = Task.CompletedTask;
    private long _syncedTo;

    /// <param name="path">A file that does not exist yet.</param>
    /// <param name="mayCompress">False for content that is known to be compressed already.</param>
    public ObjectWriter(string path, bool mayCompress)
    {
        _file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        _isCompressed = mayCompress ? null : false;
        _compressor.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
    }

    /// <summary>True if the file will itself become the object, and is not just sent on.</summary>
    public bool WillBeSynced { get; init; }

    public bool IsCompressed => _isCompressed == true;

    /// <param name="frame"><see cref="SeekTable.FrameSize"/> bytes, unless it is the last.</param>
    public void Write(ReadOnlySpan<byte> frame)
    {
        SyncInBackground();
        if (_isCompressed != false)
        {
            var length = _compressor.Wrap(frame, _output);
            _isCompressed ??= length + TableOverhead < frame.Length * (1 - MinSaving);
            if (IsCompressed)
            {
                _file.Write(_output, 0, length);
                _frames.Add((length, frame.Length));
                return;
            }
        }

        _file.Write(frame);
    }

    /// <returns>The size of the object.</returns>
    public long Finish()
    {
        if (IsCompressed)
        {
            SeekTable.Write(_file, _frames);
        }

        // The system tells of a failed write only once, so the store's own sync would not hear of it again.
        _syncing.GetAwaiter().GetResult();
        return _file.Length;
    }

    public void Dispose()
    {
        _file.Dispose();
        _compressor.Dispose();
        ArrayPool<byte>.Shared.Return(_output);
    }

    /// <summary>Keeps the disk busy while a large file arrives, so that little is left to sync at its end.</summary>
    private void SyncInBackground()
    {
        if (WillBeSynced && _file.Position - _syncedTo >= SyncEvery && _syncing.IsCompletedSuccessfully)
        {
            var handle = _file.SafeFileHandle;
            _syncedTo = _file.Position;
            _syncing = Task.Run(() => RandomAccess.FlushToDisk(handle));
        }
    }
}
