using System.IO.Compression;

namespace Logherd.Server.Tests;

/// <summary>Small files that inflate to large ones.</summary>
internal static class Bombs
{
    public static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    /// <summary>
    /// A beginning, and then a text over and over. Each MiB is a gzip member, so it is compressed only once.
    /// </summary>
    public static byte[] Gzip(string start, string repeated, int mebibytes)
    {
        var member = Samples.Gzip(Samples.Utf8(Repeat(repeated, (1 << 20) / repeated.Length)));
        using var bomb = new MemoryStream();
        bomb.Write(start == "" ? [] : Samples.Gzip(Samples.Utf8(start)));
        for (var count = 0; count < mebibytes; count++)
        {
            bomb.Write(member);
        }

        return bomb.ToArray();
    }

    public static byte[] Zip(byte[] content, int copies = 1)
    {
        using var bomb = new MemoryStream();
        using (var zip = new ZipArchive(bomb, ZipArchiveMode.Create))
        {
            for (var copy = 0; copy < copies; copy++)
            {
                using var entry = zip.CreateEntry($"{copy}", CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return bomb.ToArray();
    }

    public static byte[] Wrap(byte[] content, Func<byte[], byte[]> wrap, int times) =>
        Enumerable.Range(0, times).Aggregate(content, (inner, _) => wrap(inner));
}
