using System.Buffers;
using System.Net;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace Logherd.Client;

/// <summary>
/// A file could not be read. It is no <see cref="IOException"/>, which would be taken for the network's.
/// </summary>
internal sealed class UnreadableFileException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>
/// A file up to the length that it had when opened, so that a log which is still growing keeps one hash.
/// </summary>
internal sealed class FileSnapshot : IDisposable
{
    private const int ChunkSize = 256 * 1024;

    /// <summary>Null when there is nothing to read. Reads name their position, since attempts can overlap.</summary>
    private readonly SafeFileHandle? _file;

    private FileSnapshot(SafeFileHandle? file)
    {
        _file = file;
        Length = file is null ? 0 : RandomAccess.GetLength(file);
    }

    public long Length { get; }

    public static FileSnapshot Open(UploadFile file)
    {
        const FileShare withWriters = FileShare.ReadWrite | FileShare.Delete;
        SafeFileHandle? handle = null;
        try
        {
            handle = file.IsKnownEmpty ? null : File.OpenHandle(file.Path, share: withWriters);
            return new FileSnapshot(handle);
        }
        catch (NotSupportedException fault)
        {
            handle?.Dispose();
            throw new UnreadableFileException("It is a pipe or a device. Save it as a file first.", fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new UnreadableFileException(fault.Message, fault);
        }
    }

    public async Task<string> HashAsync(CancellationToken ct)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        await ReadAllAsync(Append, ct).ConfigureAwait(false);
        return Convert.ToHexStringLower(hash.GetHashAndReset());

        Task Append(ReadOnlyMemory<byte> chunk, long end)
        {
            hash.AppendData(chunk.Span);
            return Task.CompletedTask;
        }
    }

    /// <param name="onSent">Is told how many bytes have gone out so far.</param>
    public HttpContent ToContent(Action<long> onSent) => new Content(this, onSent);

    public void Dispose() => _file?.Dispose();

    private async Task ReadAllAsync(Func<ReadOnlyMemory<byte>, long, Task> take, CancellationToken ct)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(ChunkSize);
        try
        {
            for (var position = 0L; position < Length; position += ChunkSize)
            {
                var chunk = buffer.AsMemory(0, (int)Math.Min(ChunkSize, Length - position));
                await FillAsync(chunk, position, ct).ConfigureAwait(false);
                await take(chunk, position + chunk.Length).ConfigureAwait(false);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private async Task FillAsync(Memory<byte> chunk, long position, CancellationToken ct)
    {
        try
        {
            for (var filled = 0; filled < chunk.Length;)
            {
                var reading = RandomAccess.ReadAsync(_file!, chunk[filled..], position + filled, ct);
                var read = await reading.ConfigureAwait(false);
                filled += read > 0 ? read : throw new UnreadableFileException("It became shorter while it was read.");
            }
        }
        catch (IOException fault)
        {
            throw new UnreadableFileException(fault.Message, fault);
        }
    }

    private sealed class Content(FileSnapshot file, Action<long> onSent) : HttpContent
    {
        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            SerializeToStreamAsync(stream, context, CancellationToken.None);

        protected override Task SerializeToStreamAsync(
            Stream stream,
            TransportContext? context,
            CancellationToken cancellationToken)
        {
            return file.ReadAllAsync(SendAsync, cancellationToken);

            async Task SendAsync(ReadOnlyMemory<byte> chunk, long end)
            {
                await stream.WriteAsync(chunk, cancellationToken).ConfigureAwait(false);
                onSent(end);
            }
        }

        protected override bool TryComputeLength(out long length)
        {
            length = file.Length;
            return true;
        }
    }
}
