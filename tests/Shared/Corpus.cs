namespace Logherd.Testing;

/// <summary>Public sample files that are kept outside the repository. Tests that need them skip without them.</summary>
internal static class Corpus
{
    private static readonly string Root =
        Environment.GetEnvironmentVariable("LOGHERD_CORPUS") ?? Repository.PathOf("../shared/corpus");

    /// <summary>The full path of a corpus file. Skips the calling test when there is no corpus.</summary>
    public static string PathOf(string relativePath)
    {
        Assert.SkipUnless(Directory.Exists(Root), "The corpus is absent; set LOGHERD_CORPUS to its folder.");
        return Path.Combine(Root, relativePath);
    }

    /// <summary>
    /// Matching files as theory rows. Without a corpus it gives one row, so that the skip is reported.
    /// </summary>
    public static TheoryData<string> Files(string folder, string pattern)
    {
        if (!Directory.Exists(Root))
        {
            return [folder];
        }

        var paths = Directory.EnumerateFiles(Path.Combine(Root, folder), pattern, SearchOption.AllDirectories);
        return [.. paths.Select(path => Path.GetRelativePath(Root, path)).Order(StringComparer.Ordinal)];
    }
}
