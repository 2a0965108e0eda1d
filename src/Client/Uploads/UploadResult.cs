namespace Logherd.Client;

/// <summary>What came of an upload.</summary>
public sealed class UploadResult
{
    internal UploadResult(IReadOnlyList<UploadedFile> files, Uri? manifestUrl)
    {
        Files = files;
        ManifestUrl = manifestUrl;
    }

    /// <summary>Every file, in the order given.</summary>
    public IReadOnlyList<UploadedFile> Files { get; }

    /// <summary>The manifest of the files that the server now has; null if it has none of them.</summary>
    public Uri? ManifestUrl { get; }

    /// <summary>Whether the server now has every file.</summary>
    public bool IsComplete => Files.All(file => file.Error is null);
}

/// <summary>What came of one file.</summary>
public sealed class UploadedFile
{
    internal UploadedFile(string name) => Name = name;

    /// <summary>Its name in the manifest.</summary>
    public string Name { get; }

    /// <summary>Its size in bytes.</summary>
    public long Size { get; internal set; }

    /// <summary>Its SHA-512 in hex; null if it could not be read.</summary>
    public string? Hash { get; internal set; }

    /// <summary>Where the server has it; null if it failed.</summary>
    public Uri? Url { get; internal set; }

    /// <summary>Whether the project had these bytes already, so that they were not sent.</summary>
    public bool WasSkipped { get; internal set; }

    /// <summary>Why it could not be read or was refused; null if it is stored.</summary>
    public string? Error { get; internal set; }
}
