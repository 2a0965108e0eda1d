using System.Buffers.Binary;
using Logherd.Blobs.Objects;

namespace Logherd.Blobs.Storage;

/// <summary>
/// The table at the end of a compressed object, in Zstandard's seekable format. The content is cut into frames that
/// are compressed on their own, so a range is read without inflating what lies before it. Plain <c>zstd -d</c> passes
/// over the table.
/// </summary>
internal static class SeekTable
{
    /// <summary>The content in each frame but the last. Stored objects depend on it.</summary>
    public const int FrameSize = 1 << 20;

    private const uint SkippableFrameMagic = 0x184D2A5E;
    private const uint SeekableMagic = 0x8F92EAB1;
    private const int EntrySize = 8;
    private const int FooterSize = 9;

    public static void Write(Stream output, IReadOnlyList<(int Compressed, int Plain)> frames)
    {
        using var table = new MemoryStream();
        using var writer = new BinaryWriter(table);
        writer.Write(SkippableFrameMagic);
        writer.Write((frames.Count * EntrySize) + FooterSize);
        foreach (var (compressed, plain) in frames)
        {
            writer.Write(compressed);
            writer.Write(plain);
        }

        const byte noChecksums = 0;
        writer.Write(frames.Count);
        writer.Write(noChecksums);
        writer.Write(SeekableMagic);
        table.WriteTo(output);
    }

    /// <summary>Whether the table's frames add up to the object. Reading from the start never looks at it.</summary>
    public static async Task<bool> IsValidAsync(IObjectStore objects, Blob blob, CancellationToken ct)
    {
        var sizes = await ReadAsync(objects, blob, ct);
        var tableSize = (2 * sizeof(uint)) + (sizes.Length * EntrySize) + FooterSize;
        return sizes.Sum(size => (long)size) + tableSize == blob.ObjectSize && await EndsInMagicAsync(objects, blob, ct);
    }

    /// <summary>The size of each frame in the object.</summary>
    public static async Task<uint[]> ReadAsync(IObjectStore objects, Blob blob, CancellationToken ct)
    {
        var frameCount = (blob.Size - blob.Prefix.Length + FrameSize - 1) / FrameSize;
        var entries = new byte[frameCount * EntrySize];
        var start = blob.ObjectSize - FooterSize - entries.Length;
        await using var table = await objects.OpenAsync(blob.ObjectKey, start, ct);
        await table.ReadExactlyAsync(entries, ct);
        return [.. entries.Chunk(EntrySize).Select(entry => BinaryPrimitives.ReadUInt32LittleEndian(entry))];
    }

    /// <summary>We never need the last bytes, but other tools do. It asks for a byte more, to see that none follows.</summary>
    private static async Task<bool> EndsInMagicAsync(IObjectStore objects, Blob blob, CancellationToken ct)
    {
        // It starts inside the entries, which are known to be there: S3 refuses a range that starts past the end.
        const int expected = FooterSize + 1;
        var tail = new byte[expected + 1];
        await using var content = await objects.OpenAsync(blob.ObjectKey, blob.ObjectSize - expected, ct);
        return await content.ReadAtLeastAsync(tail, tail.Length, throwOnEndOfStream: false, ct) == expected
            && BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(expected - sizeof(uint))) == SeekableMagic;
    }
}
