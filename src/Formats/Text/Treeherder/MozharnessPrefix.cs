namespace Logherd.Formats.Text;

/// <summary>The time of day and level that mozharness puts before a line, as in <c>17:18:00     INFO - </c>.</summary>
internal static class MozharnessPrefix
{
    /// <summary>The level, or nothing if the line has no such prefix. The message has no leading spaces.</summary>
    public static ReadOnlySpan<byte> Read(ReadOnlySpan<byte> line, out ReadOnlySpan<byte> message)
    {
        message = line;
        foreach (var separator in ":: "u8)
        {
            var digits = LinePrefixes.DigitCount(line);
            if (digits == 0 || !line[digits..].StartsWith(separator))
            {
                return [];
            }

            line = line[(digits + 1)..];
        }

        line = line.TrimStart((byte)' ');
        var level = line[..Math.Max(line.IndexOf((byte)' '), 0)];
        if (!IsLevel(level) || !line[level.Length..].StartsWith(" - "u8))
        {
            return [];
        }

        message = line[(level.Length + 3)..].TrimStart((byte)' ');
        return level;
    }

    public static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> line)
    {
        Read(line, out var message);
        return message;
    }

    public static bool IsErrorLevel(ReadOnlySpan<byte> level) =>
        level.SequenceEqual("ERROR"u8) || level.SequenceEqual("CRITICAL"u8) || level.SequenceEqual("FATAL"u8);

    private static bool IsLevel(ReadOnlySpan<byte> word) =>
        word.SequenceEqual("INFO"u8) || word.SequenceEqual("WARNING"u8) || word.SequenceEqual("DEBUG"u8)
        || IsErrorLevel(word);
}
