using System.Text;

namespace Logherd.Formats.Input;

/// <summary>Recognises UTF-16 and UTF-32, which is what a redirection in PowerShell writes.</summary>
internal static class WideEncodings
{
    public const int SampleBytes = 1024;

    // UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
    private static readonly (Encoding Encoding, int Width, int LowByte)[] Candidates =
    [
        (new UTF32Encoding(bigEndian: false, byteOrderMark: true), 4, 0),
        (new UTF32Encoding(bigEndian: true, byteOrderMark: true), 4, 3),
        (Encoding.Unicode, 2, 0),
        (Encoding.BigEndianUnicode, 2, 1),
    ];

    /// <summary>The encoding of a file that begins with this sample, or null if it is not a wide one.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> sample)
    {
        foreach (var (encoding, _, _) in Candidates)
        {
            if (sample.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        if (!sample.Contains((byte)0))
        {
            return null;
        }

        foreach (var (encoding, width, lowByte) in Candidates)
        {
            if (IsMostlyAscii(sample, width, lowByte))
            {
                return encoding;
            }
        }

        return null;
    }

    // Logs and reports in any language are full of ASCII: times, paths, markup.
    private static bool IsMostlyAscii(ReadOnlySpan<byte> sample, int width, int lowByte)
    {
        var units = sample.Length / width;
        var asciiUnits = 0;
        for (var index = 0; index < units; index++)
        {
            var unit = sample.Slice(index * width, width);
            var isText = unit[lowByte] is (>= 0x20 and < 0x7F) or (byte)'\n' or (byte)'\r' or (byte)'\t';
            if (isText && unit.Count((byte)0) == width - 1)
            {
                asciiUnits++;
            }
        }

        return asciiUnits * 2 > units;
    }
}
