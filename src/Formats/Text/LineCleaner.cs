namespace Logherd.Formats.Text;

/// <summary>Sets aside colour codes, trailing spaces, and the times that are put before a line.</summary>
internal sealed class LineCleaner
{
    public const int MaxCodePoints = 1_000;

    private const byte Escape = 0x1B;
    private const byte Bell = 0x07;

    // Room for a line of the greatest length with every word in colour.
    private readonly byte[] _buffer = new byte[16 << 10];

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<byte> Clean(ReadOnlySpan<byte> line)
    {
        if (line.ContainsAny(Escape, (byte)'^'))
        {
            line = RemoveEscapes(LogLine.Cut(line, _buffer.Length / 4));
        }

        return LogLine.Cut(LinePrefixes.Skip(line), MaxCodePoints).TrimEnd((byte)' ');
    }

    private ReadOnlySpan<byte> RemoveEscapes(ReadOnlySpan<byte> line)
    {
        var length = 0;
        int start;
        while ((start = line.IndexOfAny(Escape, (byte)'^')) >= 0)
        {
            var escapeLength = EscapeLength(line[start..]);
            var kept = escapeLength == 0 ? start + 1 : start;
            line[..kept].CopyTo(_buffer.AsSpan(length));
            length += kept;
            line = escapeLength == 0 ? line[kept..] : SkipSequence(line[(start + escapeLength)..]);
        }

        line.CopyTo(_buffer.AsSpan(length));
        return _buffer.AsSpan(0, length + line.Length);
    }

    // "gh run view" and "cat -v" spell the escape out as a caret and a bracket.
    private static int EscapeLength(ReadOnlySpan<byte> text) => text switch
    {
        [Escape, ..] => 1,
        [_, (byte)'[', (byte)'[', (>= (byte)'0' and <= (byte)'9') or (byte)'m' or (byte)'K' or (byte)'?', ..] => 2,
        _ => 0,
    };

    // ECMA-48: a command to a system or an application runs to a bell or an escape; the rest have one final byte.
    private static ReadOnlySpan<byte> SkipSequence(ReadOnlySpan<byte> afterEscape)
    {
        // Jenkins hides its annotations in concealed text, which goes the same way.
        if (afterEscape is [(byte)']' or (byte)'_', ..] || afterEscape.StartsWith("[8mha:"u8))
        {
            var end = afterEscape.IndexOfAny(Bell, Escape);
            return end < 0 ? [] : afterEscape[(afterEscape[end] == Bell ? end + 1 : end)..];
        }

        var isControlSequence = afterEscape.StartsWith((byte)'[');
        var lastInnerByte = isControlSequence ? 0x3F : 0x2F;
        var index = isControlSequence ? 1 : 0;
        while (index < afterEscape.Length && afterEscape[index] >= 0x20 && afterEscape[index] <= lastInnerByte)
        {
            index++;
        }

        var hasFinalByte = index < afterEscape.Length && afterEscape[index] is >= 0x30 and <= 0x7E;
        return afterEscape[(hasFinalByte ? index + 1 : index)..];
    }
}
