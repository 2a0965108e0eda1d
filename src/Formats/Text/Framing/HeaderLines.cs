namespace Logherd.Formats.Text;

/// <summary>Reads the facts that a CI system lists before a job starts.</summary>
internal static class HeaderLines
{
    private const int MaxEntries = 100;
    private const int MaxKeyBytes = 100;

    /// <summary>The key of a <c>key: value</c> line, or nothing.</summary>
    public static ReadOnlySpan<byte> KeyOf(ReadOnlySpan<byte> text)
    {
        var end = text.IndexOf(": "u8);
        return end is > 0 and <= MaxKeyBytes ? text[..end] : [];
    }

    /// <summary>Records a <c>key: value</c> line, and passes over any other.</summary>
    public static void Add(ParsedLog log, ReadOnlySpan<byte> text)
    {
        var key = KeyOf(text);
        if (key.IsEmpty)
        {
            return;
        }

        if (log.Header.Count == MaxEntries)
        {
            log.Warn($"Only the first {MaxEntries} lines of the header are kept.");
            return;
        }

        log.Header[LogLine.Keep(key, log)] = LogLine.Keep(text[(key.Length + 2)..], log);
    }
}
