namespace Logherd.Client;

/// <summary>How to upload.</summary>
public sealed class UploadOptions
{
    /// <summary>How many files are under way at once. The default is 4.</summary>
    public int Parallelism { get; set; } = 4;

    /// <summary>Is told as bytes go out and as files are finished, by one thread at a time.</summary>
    public IProgress<UploadProgress>? Progress { get; set; }
}

/// <summary>How far an upload has come. A file that was skipped or has failed counts as done.</summary>
public sealed class UploadProgress
{
    internal UploadProgress()
    {
    }

    /// <summary>The files that are done.</summary>
    public int FilesDone { get; internal init; }

    /// <summary>All the files.</summary>
    public int TotalFiles { get; internal init; }

    /// <summary>The bytes that are done. It stands still while a retry sends some again.</summary>
    public long BytesDone { get; internal init; }

    /// <summary>The size of all the files when the upload began.</summary>
    public long TotalBytes { get; internal init; }
}
