using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>The line that is being read.</summary>
internal readonly ref struct LogLine(long number, ReadOnlySpan<byte> raw, ReadOnlySpan<byte> text)
{
    /// <summary>Counting from 1.</summary>
    public long Number { get; } = number;

    /// <summary>All of it but the terminator.</summary>
    public ReadOnlySpan<byte> Raw { get; } = raw;

    /// <summary>
    /// What rules see and people are shown: cut to length, and without what the CI system wrapped it in.
    /// </summary>
    public ReadOnlySpan<byte> Text { get; } = text;

    /// <summary>The first <paramref name="codePoints"/> characters.</summary>
    public static ReadOnlySpan<byte> Cut(ReadOnlySpan<byte> line, int codePoints)
    {
        if (line.Length <= codePoints)
        {
            return line;
        }

        if (Ascii.IsValid(line[..codePoints]))
        {
            return line[..codePoints];
        }

        var length = 0;
        for (var count = 0; count < codePoints && length < line.Length; count++)
        {
            Rune.DecodeFromUtf8(line[length..], out _, out var consumed);
            length += consumed;
        }

        return line[..length];
    }

    /// <summary>Text that is safe to store, less trailing whitespace.</summary>
    public static string Keep(ReadOnlySpan<byte> text, ParsedLog? log = null) =>
        KeptText.Shorten(KeptText.Decode(text, log).TrimEnd(), Limits.MessageChars);
}
