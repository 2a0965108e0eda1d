using System.Globalization;

namespace Logherd.Formats.Reports;

/// <summary>Reads durations as milliseconds. One that is blank, negative or carries a unit is unknown.</summary>
internal static class Durations
{
    private const int MaxNumberBytes = 64;
    private const int ExactDigits = 15;
    private const double MaxMs = 1e12;

    public static double? FromSeconds(ReadOnlySpan<byte> text) => Usable(Number(text) * 1000);

    public static double? FromMilliseconds(ReadOnlySpan<byte> text) => Usable(Number(text));

    /// <summary>Reads <c>hh:mm:ss</c>, with or without days and a fraction.</summary>
    public static double? FromClock(string text)
    {
        var hasAllParts = text.AsSpan().Count(':') == 2;
        return hasAllParts && TimeSpan.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out var time)
            ? Usable(time.TotalMilliseconds)
            : null;
    }

    // Rounding to the nanosecond takes away what multiplying a binary fraction adds.
    private static double? Usable(double? ms) => ms is >= 0 and < MaxMs ? Math.Round(Math.Abs(ms.Value), 6) : null;

    private static double? Number(ReadOnlySpan<byte> text)
    {
        if (text is [] or [(byte)'-', ..])
        {
            return null;
        }

        if (PlainNumber(text) is { } plain)
        {
            return plain;
        }

        if (text.Contains((byte)',') && text.Length <= MaxNumberBytes)
        {
            return NumberWithCommas(text);
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    /// <summary>
    /// The usual form, a few digits around a dot, which the general parser is slow at. The digits and the power of ten
    /// are both exact as doubles, so their quotient is the very value that it would give.
    /// </summary>
    private static double? PlainNumber(ReadOnlySpan<byte> text)
    {
        if (text.Length > ExactDigits || text is [(byte)'.'])
        {
            return null;
        }

        var (digits, divisor, isFraction) = (0L, 1L, false);
        foreach (var value in text)
        {
            if (char.IsAsciiDigit((char)value))
            {
                digits = (digits * 10) + (value - '0');
                divisor *= isFraction ? 10 : 1;
            }
            else if (value == '.' && !isFraction)
            {
                isFraction = true;
            }
            else
            {
                return null;
            }
        }

        return (double)digits / divisor;
    }

    /// <summary>A lone comma that no dot follows is the decimal mark. Any other groups thousands.</summary>
    private static double? NumberWithCommas(ReadOnlySpan<byte> text)
    {
        var isDecimalMark = text.Count((byte)',') == 1 && text.LastIndexOf((byte)'.') < text.IndexOf((byte)',');
        var groupMark = isDecimalMark ? '.' : ',';
        Span<byte> plain = stackalloc byte[MaxNumberBytes];
        var length = 0;
        foreach (var value in text)
        {
            if (value != groupMark)
            {
                plain[length++] = value == ',' ? (byte)'.' : value;
            }
        }

        return Number(plain[..length]);
    }
}
