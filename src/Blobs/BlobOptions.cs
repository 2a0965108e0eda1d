namespace Logherd.Blobs;

internal sealed record BlobOptions
{
    /// <summary>Blobber's own list, and the extensions of test reports.</summary>
    public static readonly IReadOnlyList<string> DefaultFileTypes =
    [
        "zip", "etl", "dmp", "txt", "log", "gif", "jpg", "jpeg", "json", "png", "html", "extra",
        "xml", "trx", "jsonl", "tap", "gz",
    ];

    /// <summary>
    /// Where uploads wait until they are verified. On the same file system as the blobs, if those are files.
    /// </summary>
    public required string SpoolFolder { get; init; }

    /// <summary>False when the objects go to S3.</summary>
    public bool AreFiles { get; init; } = true;

    public required long MaxBytes { get; init; }

    /// <summary>The extensions that blobber's route accepts, in lower case and without the dot.</summary>
    public required IReadOnlyList<string> FileTypes { get; init; }
}
