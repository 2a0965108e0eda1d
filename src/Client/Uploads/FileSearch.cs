using System.IO.Enumeration;

namespace Logherd.Client;

/// <summary>Turns files, folders and globs into named files.</summary>
internal static class FileSearch
{
    private const string AnyDepth = "**";

    public static List<UploadFile> Find(IEnumerable<string> paths, string baseFolder)
    {
        var searches = paths
            .Where(path => path != "")
            .Select(path => Search(Path.GetFullPath(path, baseFolder)))
            .Where(search => search.Files.Count > 0)
            .ToList();
        if (searches.Count == 0)
        {
            return [];
        }

        var root = searches.Select(search => search.Root).Aggregate(CommonFolder);
        return
        [
            .. searches
                .SelectMany(search => search.Files.Select(file => Name(file, root, search.IsNamed)))
                .DistinctBy(file => file.Name)
                .OrderBy(file => file.Name, StringComparer.Ordinal),
        ];
    }

    private static UploadFile Name(FileInfo file, string root, bool isNamed)
    {
        var name = Path.GetRelativePath(root, file.FullName).Replace(Path.DirectorySeparatorChar, '/');
        var isEmpty = file is { Exists: true, LinkTarget: null, Length: 0 };
        return new UploadFile(name, file.FullName) { IsKnownEmpty = isEmpty && !isNamed };
    }

    private static (string Root, List<FileInfo> Files, bool IsNamed) Search(string path)
    {
        if (File.Exists(path))
        {
            return (Path.GetDirectoryName(path)!, [new FileInfo(path)], IsNamed: true);
        }

        // What exists is taken as it is written, so a folder may have a star in its name.
        var root = path;
        var patterns = new List<string>();
        while (!Directory.Exists(root) && Path.GetDirectoryName(root) is { } parent)
        {
            patterns.Insert(0, Path.GetFileName(root));
            root = parent;
        }

        patterns.RemoveAll(pattern => pattern == "");
        return (root, Directory.Exists(root) ? [.. Match(new DirectoryInfo(root), [.. patterns])] : [], IsNamed: false);
    }

    /// <summary>A folder that matches stands for all that is in it.</summary>
    private static IEnumerable<FileInfo> Match(FileSystemInfo entry, string[] patterns) => (entry, patterns) switch
    {
        (FileInfo file, [] or [AnyDepth]) => [file],
        (DirectoryInfo folder, [] or [AnyDepth]) => Descend(folder).SelectMany(child => Match(child, [])),
        (DirectoryInfo folder, [AnyDepth, .. var rest]) =>
            Match(folder, rest).Concat(Descend(folder).SelectMany(child => Match(child, patterns))),
        (DirectoryInfo folder, [var pattern, .. var rest]) =>
            folder.EnumerateFileSystemInfos()
                .Where(child => Fits(child.Name, pattern))
                .SelectMany(child => Match(child, rest)),
        _ => [],
    };

    /// <summary>A link to a folder can lead in a circle.</summary>
    private static IEnumerable<FileSystemInfo> Descend(DirectoryInfo folder) =>
        folder.EnumerateFileSystemInfos()
            .Where(child => Fits(child.Name, "*") && child is FileInfo or { LinkTarget: null });

    /// <summary>
    /// As in a shell, only a dot matches a leading dot. That keeps .git and .env out of a public project.
    /// </summary>
    private static bool Fits(string name, string pattern) =>
        (pattern.StartsWith('.') || !name.StartsWith('.'))
        && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: OperatingSystem.IsWindows());

    private static string CommonFolder(string first, string second)
    {
        while (IsOutside(Path.GetRelativePath(first, second)) && Path.GetDirectoryName(first) is { } parent)
        {
            first = parent;
        }

        return first;

        static bool IsOutside(string way) => way.Split(Path.DirectorySeparatorChar)[0] == "..";
    }
}
