namespace Logherd.Client;

/// <summary>Adds up the progress of files that are uploaded side by side.</summary>
internal sealed class ProgressTally
{
    private readonly Lock _lock = new();
    private readonly IProgress<UploadProgress>? _progress;
    private readonly long[] _sizes;
    private readonly long[] _sent;
    private readonly long _totalBytes;
    private long _bytesDone;
    private int _filesDone;

    public ProgressTally(IEnumerable<UploadFile> files, IProgress<UploadProgress>? progress)
    {
        _progress = progress;
        _sizes = [.. files.Select(file => new FileInfo(file.Path) is { Exists: true } found ? found.Length : 0)];
        _sent = new long[_sizes.Length];
        _totalBytes = _sizes.Sum();
    }

    public void Sent(int file, long bytes) => Report(file, bytes, filesDone: 0);

    public void Finished(int file) => Report(file, _sizes[file], filesDone: 1);

    private void Report(int file, long bytes, int filesDone)
    {
        lock (_lock)
        {
            var sent = Math.Clamp(bytes, _sent[file], _sizes[file]);
            _bytesDone += sent - _sent[file];
            _sent[file] = sent;
            _filesDone += filesDone;
            _progress?.Report(new UploadProgress
            {
                FilesDone = _filesDone,
                TotalFiles = _sizes.Length,
                BytesDone = _bytesDone,
                TotalBytes = _totalBytes,
            });
        }
    }
}
