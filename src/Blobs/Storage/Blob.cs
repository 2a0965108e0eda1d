using System.Buffers;

namespace Logherd.Blobs.Storage;

/// <summary>Stored bytes: a short prefix that is kept in the database, followed by the content of an object.</summary>
internal record Blob
{
    public const string CompressedSuffix = ".zst";
    public const string Columns = "hash, size, prefix, object_key, object_size";

    private static readonly SearchValues<char> HashDigits = SearchValues.Create("0123456789abcdef");
    private static readonly SearchValues<char> KeyEndings = SearchValues.Create("-0123456789" + CompressedSuffix);

    /// <summary>The SHA-512 of the bytes as they were sent, in lower-case hex.</summary>
    public required string Hash { get; init; }

    public required long Size { get; init; }

    public required byte[] Prefix { get; init; }

    /// <summary>
    /// The SHA-512 of what follows the prefix, with <see cref="CompressedSuffix"/> if it is kept compressed.
    /// See also <see cref="KeyOfGeneration"/>.
    /// </summary>
    public required string ObjectKey { get; init; }

    public required long ObjectSize { get; init; }

    public bool IsCompressed => ObjectKey.EndsWith(CompressedSuffix, StringComparison.Ordinal);

    public static bool IsHash(ReadOnlySpan<char> text) => text.Length == 128 && !text.ContainsAnyExcept(HashDigits);

    public static bool IsObjectKey(string text) =>
        text.Length >= 128 && IsHash(text.AsSpan(0, 128)) && !text.AsSpan(128).ContainsAnyExcept(KeyEndings);

    /// <summary>The key for content that was just staged. Each time that it has been dropped, it needs a new one.</summary>
    public string KeyOfGeneration(int generation) => generation == 0 ? ObjectKey : ObjectKey.Insert(128, $"-{generation}");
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
