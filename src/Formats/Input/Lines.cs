namespace Logherd.Formats.Input;

/// <summary>Cuts bytes into lines at LF, CR LF or a lone CR.</summary>
internal static class Lines
{
    /// <summary>How many times LF, CR LF or a lone CR occurs.</summary>
    public static int CountBreaks(ReadOnlySpan<byte> text)
    {
        var returns = text.Count((byte)'\r');
        return text.Count((byte)'\n') + (returns == 0 ? 0 : returns - text.Count("\r\n"u8));
    }

    /// <summary>Removes the first line from <paramref name="text"/> and returns it without its terminator.</summary>
    public static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> text)
    {
        var end = text.IndexOfAny((byte)'\n', (byte)'\r');
        var line = end < 0 ? text : text[..end];
        var rest = text[line.Length..];
        text = rest[(rest.StartsWith("\r\n"u8) ? 2 : Math.Min(rest.Length, 1))..];
        return line;
    }
}
