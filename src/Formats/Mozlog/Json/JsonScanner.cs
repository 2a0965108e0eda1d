using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Logherd.Formats.Input;

namespace Logherd.Formats.Mozlog;

/// <summary>
/// Checks JSON and finds where its values end, without making tokens of them. It stands in for Utf8JsonReader because
/// it is several times as fast on flat records, and takes the <c>NaN</c> and <c>Infinity</c> that Python writes.
/// Each Skip method returns the position after what it skipped, or the bitwise complement of where it found a fault.
/// </summary>
internal static class JsonScanner
{
    private static readonly SearchValues<byte> StringStops =
        SearchValues.Create([.. "\"\\"u8, .. Enumerable.Range(0, ' ').Select(value => (byte)value)]);

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    public static ReadOnlySpan<byte> Whitespace => " \t\r\n"u8;

    /// <summary>
    /// The byte at a position, or 0 past the end. No JSON has a 0, so the end needs no check of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte At(ReadOnlySpan<byte> json, int at) => (uint)at < (uint)json.Length ? json[at] : (byte)0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipWhitespace(ReadOnlySpan<byte> json, int at)
    {
        while ((uint)at < (uint)json.Length && json[at] <= ' ' && json[at] is 0x20 or 0x09 or 0x0A or 0x0D)
        {
            at++;
        }

        return at;
    }

    public static int SkipValue(ReadOnlySpan<byte> json, int at, int depth = 0) => At(json, at) switch
    {
        (byte)'"' => SkipString(json, at),
        (byte)'{' => SkipObject(json, at, depth, null),
        (byte)'[' => SkipArray(json, at, depth),
        (byte)'t' => SkipWord(json, at, "true"u8),
        (byte)'f' => SkipWord(json, at, "false"u8),
        (byte)'n' => SkipWord(json, at, "null"u8),
        (byte)'N' => SkipWord(json, at, "NaN"u8),
        _ => SkipNumber(json, at),
    };

    /// <summary>Skips the object that opens at the position, and notes its members if given a place for them.</summary>
    public static int SkipObject(ReadOnlySpan<byte> json, int at, int depth, JsonMembers? members)
    {
        if (depth == Limits.JsonDepth)
        {
            return ~at;
        }

        at = SkipWhitespace(json, at + 1);
        if (At(json, at) == '}')
        {
            return at + 1;
        }

        while (true)
        {
            var nameEnd = At(json, at) == '"' ? SkipString(json, at) : ~at;
            var valueStart = nameEnd < 0 ? nameEnd : SkipSeparator(json, nameEnd, (byte)':');
            if (valueStart < 0)
            {
                return valueStart;
            }

            var isString = At(json, valueStart) == '"';
            var valueEnd = isString ? SkipString(json, valueStart) : SkipValue(json, valueStart, depth + 1);
            if (valueEnd < 0)
            {
                return valueEnd;
            }

            members?.Add(new JsonMember(at + 1, nameEnd - at - 2, valueStart, valueEnd - valueStart));
            at = SkipSeparator(json, valueEnd, (byte)',');
            if (at < 0)
            {
                return At(json, ~at) == '}' ? ~at + 1 : at;
            }
        }
    }

    private static int SkipArray(ReadOnlySpan<byte> json, int at, int depth)
    {
        if (depth == Limits.JsonDepth)
        {
            return ~at;
        }

        at = SkipWhitespace(json, at + 1);
        if (At(json, at) == ']')
        {
            return at + 1;
        }

        while ((at = SkipValue(json, at, depth + 1)) >= 0)
        {
            at = SkipSeparator(json, at, (byte)',');
            if (at < 0)
            {
                return At(json, ~at) == ']' ? ~at + 1 : at;
            }
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipSeparator(ReadOnlySpan<byte> json, int at, byte separator)
    {
        if (At(json, at) != separator)
        {
            at = SkipWhitespace(json, at);
            if (At(json, at) != separator)
            {
                return ~at;
            }
        }

        return SkipWhitespace(json, at + 1);
    }

    // Names and most values are short and have no escape, so one look at 16 bytes finds their end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipString(ReadOnlySpan<byte> json, int at)
    {
        at++;
        if (json.Length - at >= Vector128<byte>.Count)
        {
            var bytes = Vector128.Create(json.Slice(at, Vector128<byte>.Count));
            var quotes = Vector128.Equals(bytes, Vector128.Create((byte)'"'));
            var backslashes = Vector128.Equals(bytes, Vector128.Create((byte)'\\'));
            var controls = Vector128.LessThan(bytes, Vector128.Create((byte)' '));
            var stops = (quotes | backslashes | controls).ExtractMostSignificantBits();
            var firstStop = at + BitOperations.TrailingZeroCount(stops);
            if (stops != 0 && json[firstStop] == '"')
            {
                return firstStop + 1;
            }
        }

        return SkipStringContent(json, at);
    }

    private static int SkipStringContent(ReadOnlySpan<byte> json, int at)
    {
        while (at >= 0)
        {
            var distance = json[at..].IndexOfAny(StringStops);
            if (distance < 0)
            {
                return ~json.Length;
            }

            at += distance;
            if (json[at] == '"')
            {
                return at + 1;
            }

            at = json[at] == '\\' ? SkipEscape(json, at) : ~at;
        }

        return at;
    }

    private static int SkipEscape(ReadOnlySpan<byte> json, int at) => (char)At(json, at + 1) switch
    {
        '"' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't' => at + 2,
        'u' when json.Length - at >= 6 && !json.Slice(at + 2, 4).ContainsAnyExcept(HexDigits) => at + 6,
        _ => ~at,
    };

    private static int SkipNumber(ReadOnlySpan<byte> json, int at)
    {
        if (At(json, at) == '-')
        {
            at++;
        }

        if (At(json, at) == 'I')
        {
            return SkipWord(json, at, "Infinity"u8);
        }

        at = At(json, at) == '0' ? at + 1 : SkipDigits(json, at);
        if (At(json, at) == '.')
        {
            at = SkipDigits(json, at + 1);
        }

        if ((char)At(json, at) is 'e' or 'E')
        {
            at = SkipDigits(json, (char)At(json, at + 1) is '+' or '-' ? at + 2 : at + 1);
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipDigits(ReadOnlySpan<byte> json, int start)
    {
        var at = start;
        while ((uint)at < (uint)json.Length && char.IsAsciiDigit((char)json[at]))
        {
            at++;
        }

        return at > start ? at : ~at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipWord(ReadOnlySpan<byte> json, int at, ReadOnlySpan<byte> word) =>
        json[at..].StartsWith(word) ? at + word.Length : ~at;
}
