using System.Buffers;
using System.Security.Cryptography;
using static Logherd.Blobs.Objects.DiskObjectStore;

namespace Logherd.Blobs.Storage;

/// <summary>
/// Takes in a stream of any size in one pass: hashes it, compresses it and writes it to a temporary file.
/// </summary>
internal sealed class BlobSpool(BlobOptions options)
{
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(1);

    /// <summary>Makes the folder, and removes what a killed process left in it.</summary>
    public void Prepare(bool isShared) => Sweep(isShared ? AbandonedAfter : TimeSpan.Zero);

    public void Sweep(TimeSpan abandonedAfter)
    {
        foreach (var file in Directory.CreateDirectory(options.SpoolFolder).EnumerateFiles())
        {
            // A recent file may belong to another process that shares the folder.
            if (DateTime.UtcNow - file.LastWriteTimeUtc > abandonedAfter)
            {
                file.Delete();
            }
        }
    }

    /// <summary>Throws unless the disk has room for an upload to begin.</summary>
    public async Task CheckAsync(CancellationToken ct)
    {
        using var probe = await StageAsync(new MemoryStream([0]), ct);
    }

    public Task<StagedBlob> StageAsync(Stream input, CancellationToken ct) => StageAsync(input, options.MaxBytes, ct);

    public async Task<StagedBlob> StageAsync(Stream input, long maxBytes, CancellationToken ct)
    {
        var path = Path.Combine(options.SpoolFolder, Guid.NewGuid().ToString("N"));
        var buffer = ArrayPool<byte>.Shared.Rent(2 * SeekTable.FrameSize);
        try
        {
            var blob = await CopyAsync(input, path, buffer, maxBytes, ct);
            return new StagedBlob(blob, path);
        }
        catch when (File.Exists(path))
        {
            File.Delete(path);
            throw;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private async Task<Blob> CopyAsync(
        Stream input,
        string path,
        Memory<byte> buffer,
        long maxBytes,
        CancellationToken ct)
    {
        var current = buffer[..SeekTable.FrameSize];
        var spare = buffer.Slice(SeekTable.FrameSize, SeekTable.FrameSize);
        var frame = await FillAsync(input, current, ct);
        var prefix = frame[..GzipHeader.Measure(frame.Span)].ToArray();
        using var writer = OnDisk(() => new ObjectWriter(path, mayCompress: prefix.Length == 0) { WillBeSynced = options.AreFiles });
        using var wholeHash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        using var contentHash = prefix.Length > 0 ? IncrementalHash.CreateHash(HashAlgorithmName.SHA512) : null;
        wholeHash.AppendData(prefix);
        long size = prefix.Length;
        for (frame = frame[prefix.Length..]; !frame.IsEmpty; (current, spare) = (spare, current))
        {
            size += frame.Length;
            if (size > maxBytes)
            {
                throw ProblemException.TooLarge("The file", maxBytes);
            }

            frame = await WhileHashingAsync(wholeHash, frame, WriteAndReadNextAsync);
        }

        var objectHash = Convert.ToHexStringLower((contentHash ?? wholeHash).GetCurrentHash());
        return new Blob
        {
            Hash = Convert.ToHexStringLower(wholeHash.GetCurrentHash()),
            Size = size,
            Prefix = prefix,
            ObjectKey = writer.IsCompressed ? objectHash + Blob.CompressedSuffix : objectHash,
            ObjectSize = OnDisk(writer.Finish),
        };

        Task<Memory<byte>> WriteAndReadNextAsync()
        {
            contentHash?.AppendData(frame.Span);
            OnDisk(() => writer.Write(frame.Span));
            return FillAsync(input, spare, ct);
        }
    }

    /// <summary>Hashing costs about as much as all the rest, so the two run side by side.</summary>
    private static async Task<T> WhileHashingAsync<T>(IncrementalHash hash, Memory<byte> frame, Func<Task<T>> work)
    {
        var hashing = Task.Run(() => hash.AppendData(frame.Span));
        try
        {
            return await work();
        }
        finally
        {
            await hashing;
        }
    }

    private static async Task<Memory<byte>> FillAsync(Stream input, Memory<byte> buffer, CancellationToken ct) =>
        buffer[..await input.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false, ct)];
}
