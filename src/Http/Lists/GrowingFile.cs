using Microsoft.Win32.SafeHandles;

namespace Logherd.Http.Lists;

/// <summary>
/// A temporary file that one task appends to while another sends what is there. Disposing removes it.
/// </summary>
internal sealed class GrowingFile(string folder) : IDisposable
{
    private const int ReadBytes = 64 << 10;

    private readonly SafeFileHandle _file = File.OpenHandle(
        Path.Combine(folder, Guid.NewGuid().ToString("N")),
        FileMode.CreateNew,
        FileAccess.ReadWrite,
        FileShare.None,
        FileOptions.DeleteOnClose);

    private readonly Signal _grown = new();
    private long _length;

    public async ValueTask AppendAsync(ReadOnlyMemory<byte> bytes, CancellationToken ct)
    {
        await RandomAccess.WriteAsync(_file, bytes, _length, ct);
        Interlocked.Add(ref _length, bytes.Length);
        _grown.Raise();
    }

    /// <summary>Copies until <paramref name="filling"/> has ended, and throws its fault if it had one.</summary>
    public async Task FollowAsync(Stream output, Task filling, CancellationToken ct)
    {
        var buffer = new byte[ReadBytes];
        long sent = 0;
        while (true)
        {
            // In this order, or the last bytes could be added unseen.
            var grown = _grown.Next;
            var isFilled = filling.IsCompleted;
            var waiting = Interlocked.Read(ref _length) - sent;
            if (waiting > 0)
            {
                var count = await RandomAccess.ReadAsync(
                    _file,
                    buffer.AsMemory(0, (int)Math.Min(waiting, ReadBytes)),
                    sent,
                    ct);
                await output.WriteAsync(buffer.AsMemory(0, count), ct);
                sent += count;
            }
            else if (isFilled)
            {
                await filling;
                return;
            }
            else
            {
                await Signal.WaitAsync(Task.WhenAny(grown, filling), ct);
            }
        }
    }

    public void Dispose() => _file.Dispose();
}
