using System.Globalization;

namespace Logherd.Formats.Text;

/// <summary>The times and counters that stand before a line's own text.</summary>
internal static class LinePrefixes
{
    public const int DateAndTimeBytes = 19;

    private const int MaxLayers = 3;
    private const int TimeBytes = 8;

    /// <summary>What follows them. A build inside a container inside a CI job has several.</summary>
    public static ReadOnlySpan<byte> Skip(ReadOnlySpan<byte> line)
    {
        for (var layer = 0; layer < MaxLayers && !line.IsEmpty; layer++)
        {
            var length = line[0] switch
            {
                >= (byte)'0' and <= (byte)'9' => BareTimeLength(line),
                (byte)'[' when line.StartsWith("[stderr] "u8) || line.StartsWith("[header] "u8) => "[stderr] "u8.Length,
                (byte)'[' => BracketedTimeLength(line),
                (byte)'#' => BuildKitLength(line),
                0xEF when line.StartsWith("\uFEFF"u8) => 3,
                _ => 0,
            };
            if (length == 0 && layer == 0)
            {
                length = JobAndStepLength(line);
            }

            if (length == 0)
            {
                break;
            }

            line = line[length..];
        }

        return line;
    }

    /// <summary>The date and time that a line starts with. Without a zone it is taken as UTC.</summary>
    public static DateTimeOffset? ReadTime(ReadOnlySpan<byte> line)
    {
        line = line[JobAndStepLength(line)..];
        line = line.StartsWith("\uFEFF"u8) ? line[3..] : line;
        line = SkipColours(line);
        var length = TimeLength(line);
        if (length < DateAndTimeBytes || line[4] != '-')
        {
            return null;
        }

        var text = LogLine.Keep(line[..length]).Replace(',', '.');
        const DateTimeStyles styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, styles, out var time) ? time : null;
    }

    /// <summary>How many digits the text starts with.</summary>
    public static int DigitCount(ReadOnlySpan<byte> text)
    {
        var count = 0;
        while (count < text.Length && char.IsAsciiDigit((char)text[count]))
        {
            count++;
        }

        return count;
    }

    private static ReadOnlySpan<byte> SkipColours(ReadOnlySpan<byte> line)
    {
        while (line.StartsWith("\e["u8) && line[2..].TrimStart("0123456789;"u8) is [_, .. var rest])
        {
            line = rest;
        }

        return line;
    }

    private static int BareTimeLength(ReadOnlySpan<byte> line)
    {
        var length = TimeLength(line);
        if (length == 0 || length == line.Length)
        {
            return length;
        }

        // GitLab's runner follows the time with the number and kind of the stream, and a plus for a continued line.
        if (line[length..] is [(byte)' ', (byte)'0', _, (byte)'O' or (byte)'E', (byte)' ' or (byte)'+', ..])
        {
            return length + 5;
        }

        return line[length] == ' ' ? length + 1 : 0;
    }

    private static int BracketedTimeLength(ReadOnlySpan<byte> line)
    {
        var length = TimeLength(line[1..]);
        return length > 0 && line[(length + 1)..].StartsWith("] "u8) ? length + 3 : 0;
    }

    // "#12 3.456 " is the number of a step of a Docker build and the seconds that it has run.
    private static int BuildKitLength(ReadOnlySpan<byte> line)
    {
        var length = 1;
        foreach (var separator in " . "u8)
        {
            var digits = DigitCount(line[length..]);
            if (digits == 0 || !line[(length + digits)..].StartsWith(separator))
            {
                return 0;
            }

            length += digits + 1;
        }

        return length;
    }

    // "gh run view --log" puts the job and the step before GitHub's time, each with a tab after it.
    private static int JobAndStepLength(ReadOnlySpan<byte> line)
    {
        var firstTab = line.IndexOf((byte)'\t');
        var secondTab = firstTab > 0 ? line[(firstTab + 1)..].IndexOf((byte)'\t') : -1;
        if (secondTab <= 0)
        {
            return 0;
        }

        var length = firstTab + secondTab + 2;
        length += line[length..].StartsWith("\uFEFF"u8) ? 3 : 0;
        return TimeLength(line[length..]) > DateAndTimeBytes ? length : 0;
    }

    // A time of day, perhaps with a date before it, and perhaps with a fraction and a zone after it.
    private static int TimeLength(ReadOnlySpan<byte> text)
    {
        var start = text is [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, (byte)'T' or (byte)' ', ..] ? 11 : 0;
        if (text[start..] is not [_, _, (byte)':', _, _, (byte)':', _, >= (byte)'0' and <= (byte)'9', ..]
            || !char.IsAsciiDigit((char)text[0]))
        {
            return 0;
        }

        var length = start + TimeBytes;
        if (text[length..] is [(byte)'.' or (byte)',', >= (byte)'0' and <= (byte)'9', ..])
        {
            length += 1 + DigitCount(text[(length + 1)..]);
        }

        return length + text[length..] switch
        {
            [(byte)'Z', ..] => 1,
            [(byte)'+' or (byte)'-', _, _, (byte)':', _, _, ..] => 6,
            _ => 0,
        };
    }
}
