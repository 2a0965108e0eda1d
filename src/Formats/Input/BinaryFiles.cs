namespace Logherd.Formats.Input;

/// <summary>Tells files that are not text, and names them where it can.</summary>
internal static class BinaryFiles
{
    private const int SampleBytes = 8 << 10;
    private const int TarMagicOffset = 256;

    private static readonly (byte[] Magic, string Kind)[] Kinds =
    [
        ([0x89, .. "PNG"u8], "a PNG image"),
        ([0xFF, 0xD8, 0xFF], "a JPEG image"),
        ([.. "GIF87a"u8], "a GIF image"),
        ([.. "GIF89a"u8], "a GIF image"),
        ([.. "%PDF-"u8], "a PDF document"),
        ([0x7F, .. "ELF"u8], "a program"),
        ([.. "MDMP"u8, 0x93, 0xA7], "a minidump"),
        ([.. "PK"u8, 3, 4], "a zip archive"),
        ([.. "7z"u8, 0xBC, 0xAF], "a 7z archive"),
        ([0xFD, .. "7zXZ"u8], "compressed with xz (use gzip)"),
        ([0x28, 0xB5, 0x2F, 0xFD], "compressed with zstd (use gzip)"),
    ];

    /// <summary>Words that complete "The file is ...", or null for text.</summary>
    public static string? Describe(ReadOnlySpan<byte> head)
    {
        foreach (var (magic, kind) in Kinds)
        {
            if (head.StartsWith(magic))
            {
                return kind;
            }
        }

        if (head.StartsWith("BZh"u8) && head.Length > 4 && head[4..].StartsWith("1AY&SY"u8))
        {
            return "compressed with bzip2 (use gzip)";
        }

        if (head.Length > TarMagicOffset && head[TarMagicOffset..].StartsWith("\0ustar"u8))
        {
            return "a tar archive";
        }

        var isAllNuls = !head.IsEmpty && !head.ContainsAnyExcept((byte)0);
        return isAllNuls || HasManyControlBytes(head[..Math.Min(head.Length, SampleBytes)]) ? "binary" : null;
    }

    // One byte in ten of random data is such a control byte. A run of NULs counts once, as logs have those too.
    private static bool HasManyControlBytes(ReadOnlySpan<byte> sample)
    {
        var controls = 0;
        var others = 0;
        var previous = -1;
        foreach (var value in sample)
        {
            if (value is (>= 0x07 and <= 0x0F) or >= 0x1B)
            {
                others++;
            }
            else if (value != 0 || previous != 0)
            {
                controls++;
            }

            previous = value;
        }

        return controls > 3 && controls * 20 > others;
    }
}
