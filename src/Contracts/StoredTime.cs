using System.Globalization;

namespace Logherd.Contracts;

/// <summary>Times are stored as milliseconds since the Unix epoch, and shown as RFC 3339 in UTC.</summary>
internal static class StoredTime
{
    public const string Rule = "must be an RFC 3339 time, a date or Unix seconds";

    private static readonly long Latest = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss K",
    ];

    public static string Format(long time) => DateTimeOffset.FromUnixTimeMilliseconds(time)
        .ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture);

    /// <summary>
    /// Reads RFC 3339, a date, or Unix seconds or milliseconds. A time without a zone is UTC. Null for anything else.
    /// </summary>
    public static long? Parse(string text)
    {
        text = text.Trim();
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            // What is past the year 9999 in seconds is past 1978 in milliseconds, so the two cannot be confused.
            return FromSeconds(number) ?? FromSeconds(number / 1000);
        }

        return ParseCalendarTime(text) ?? ParseCalendarTime(RestorePlus(text));
    }

    /// <summary>Null for a number that is no time between 1970 and 9999.</summary>
    public static long? FromSeconds(double seconds) =>
        seconds >= 0 && seconds * 1000 <= Latest ? (long)Math.Round(seconds * 1000) : null;

    private static long? ParseCalendarTime(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        var known = DateTimeOffset.TryParseExact(
            CutFraction(text).ToUpperInvariant(), Formats, culture, DateTimeStyles.AssumeUniversal, out var time);
        return known ? time.ToUnixTimeMilliseconds() : null;
    }

    /// <summary>Go and others write nanoseconds, and .NET reads no more than seven digits.</summary>
    private static string CutFraction(string text)
    {
        var start = text.IndexOf('.') + 1;
        var digits = start == 0 ? 0 : text.Skip(start).TakeWhile(char.IsAsciiDigit).Count();
        return digits > 7 ? text.Remove(start + 7, digits - 7) : text;
    }

    /// <summary>The + of an offset arrives as a space when it was not escaped in a query string.</summary>
    private static string RestorePlus(string text)
    {
        var space = text.LastIndexOf(' ');
        return space < 0 ? text : $"{text[..space]}+{text[(space + 1)..]}";
    }
}
