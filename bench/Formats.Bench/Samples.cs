using System.IO.Compression;

namespace Logherd.Formats.Bench;

/// <summary>The files that a row reads, inflated and in memory.</summary>
internal sealed record Samples(IReadOnlyList<byte[]> Files, bool AreGenerated)
{
    private static readonly string CorpusRoot =
        Environment.GetEnvironmentVariable("LOGHERD_CORPUS") ?? Path.GetFullPath("../shared/corpus");

    public long Bytes => Files.Sum(file => (long)file.Length);

    /// <summary>The matching files of the corpus, or one generated file where there are none.</summary>
    public static Samples Load(string folder, string pattern, Func<byte[]> generate)
    {
        var files = CorpusPaths(folder, pattern).Select(ReadInflated).ToList();
        return new Samples(files.Count > 0 ? files : [generate()], AreGenerated: files.Count == 0);
    }

    public static IEnumerable<string> CorpusPaths(string folder, string pattern)
    {
        var path = Path.Combine(CorpusRoot, folder);
        var paths = Directory.Exists(path) ? Directory.GetFiles(path, pattern, SearchOption.AllDirectories) : [];
        return paths.Order(StringComparer.Ordinal);
    }

    public static byte[] ReadInflated(string path)
    {
        using var file = File.OpenRead(path);
        using Stream content = path.EndsWith(".gz", StringComparison.Ordinal)
            ? new GZipStream(file, CompressionMode.Decompress)
            : file;
        using var inflated = new MemoryStream();
        content.CopyTo(inflated);
        return inflated.ToArray();
    }

    /// <summary>A file of lines, several times over.</summary>
    public static byte[] Repeat(byte[] file, int times)
    {
        var repeated = new byte[checked(file.Length * times)];
        for (var copy = 0; copy < times; copy++)
        {
            file.CopyTo(repeated, copy * file.Length);
        }

        return repeated;
    }
}
