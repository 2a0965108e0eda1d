using System.Buffers;

namespace Logherd.Blobs;

/// <summary>Stored bytes: a short prefix that is kept in the database, followed by the content of an object.</summary>
internal record Blob
{
    public const string CompressedSuffix = ".zst";

    private static readonly SearchValues<char> HashDigits = SearchValues.Create("0123456789abcdef");

    /// <summary>The SHA-512 of the bytes as they were sent, in lower-case hex.</summary>
    public required string Hash { get; init; }

    public required long Size { get; init; }

    public required byte[] Prefix { get; init; }

    /// <summary>
    /// The SHA-512 of what follows the prefix, with <see cref="CompressedSuffix"/> if it is kept compressed.
    /// </summary>
    public required string ObjectKey { get; init; }

    public required long ObjectSize { get; init; }

    public bool IsCompressed => ObjectKey.EndsWith(CompressedSuffix, StringComparison.Ordinal);

    public static bool IsHash(ReadOnlySpan<char> text) => text.Length == 128 && !text.ContainsAnyExcept(HashDigits);
}

/// <summary>A blob as one project knows it.</summary>
internal sealed record Upload : Blob
{
    public string? Name { get; init; }

    /// <summary>The uploader gzipped the named file for the journey, as blobber's client does.</summary>
    public bool IsGzipEncoded { get; init; }
}

/// <summary>Bytes that have arrived and been hashed, but that nobody can see yet. Disposing removes them.</summary>
internal sealed class StagedBlob(Blob blob, string path) : IDisposable
{
    public Blob Blob => blob;

    public string Path => path;

    public void Dispose() => File.Delete(path);
}
