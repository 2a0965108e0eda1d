namespace Logherd.Client;

/// <summary>A file to upload.</summary>
public sealed class UploadFile
{
    /// <summary>Names a file to upload.</summary>
    /// <param name="name">What the manifest will call it.</param>
    /// <param name="path">Where it is.</param>
    public UploadFile(string name, string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentException.ThrowIfNullOrEmpty(path);
        Name = name;
        Path = path;
    }

    /// <summary>What the manifest will call it.</summary>
    public string Name { get; }

    /// <summary>Where it is.</summary>
    public string Path { get; }

    /// <summary>
    /// It was found by a search and has no length. It may be a named pipe, which blocks whoever opens it.
    /// </summary>
    internal bool IsKnownEmpty { get; init; }

    /// <summary>
    /// Finds the files that some paths stand for, and names each by its path from the folder that holds them all.
    /// A search passes over names that start with a dot, and does not descend through links to folders.
    /// </summary>
    /// <param name="paths">Files, folders, and globs with <c>*</c>, <c>?</c> and <c>**</c>.</param>
    /// <param name="baseFolder">Where relative paths start. The default is the current folder.</param>
    /// <returns>Each file once, in order of name. A path that finds nothing adds nothing.</returns>
    public static IReadOnlyList<UploadFile> Find(IEnumerable<string> paths, string? baseFolder = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        return FileSearch.Find(paths, System.IO.Path.GetFullPath(baseFolder ?? "."));
    }
}
