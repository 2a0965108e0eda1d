using Logherd.Client;

namespace Logherd.Commands.Upload;

/// <summary>What some paths and globs stand for. One that finds nothing does not stop the others.</summary>
internal sealed record FoundFiles(IReadOnlyList<UploadFile> Files, List<(string Path, string Problem)> Missing)
{
    /// <summary>Why the files cannot go in one upload, if they cannot.</summary>
    public string? Excess => Files.Count <= ApiLimits.MaxManifestFiles
        ? null
        : $"An upload takes {ApiLimits.MaxManifestFiles} files, not {Files.Count}. Zip them, or name fewer.";

    public static FoundFiles Search(IEnumerable<string> paths, string folder)
    {
        var usable = new List<string>();
        var missing = new List<(string, string)>();
        foreach (var path in paths)
        {
            if (ProblemWith(path, folder) is { } problem)
            {
                missing.Add((NameOf(path), problem));
            }
            else
            {
                usable.Add(path);
            }
        }

        return new FoundFiles(UploadFile.Find(usable, folder), missing);
    }

    /// <summary>An unset variable gives an empty path, which needs a name to be reported by.</summary>
    public static string NameOf(string path) => string.IsNullOrWhiteSpace(path) ? $"'{path}'" : path;

    private static string? ProblemWith(string path, string folder)
    {
        try
        {
            return UploadFile.Find([path], folder).Count > 0 ? null : "No file was found.";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
    }
}
