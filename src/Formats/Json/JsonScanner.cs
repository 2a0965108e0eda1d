using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Logherd.Formats.Input;

namespace Logherd.Formats.Json;

/// <summary>
/// Checks JSON and finds where its values end, without making tokens of them. It stands in for Utf8JsonReader because
/// it is several times as fast on flat records, and takes the <c>NaN</c> and <c>Infinity</c> that Python writes.
/// Each Skip method returns the position after what it skipped, or the bitwise complement of where it found a fault.
/// </summary>
/// <remarks>
/// The hot methods ask to be optimised at once: a log is usually read before the runtime would get round to it.
/// </remarks>
internal static class JsonScanner
{
    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    public static ReadOnlySpan<byte> Whitespace => " \t\r\n"u8;

    /// <summary>
    /// The byte at a position, or 0 past the end. No JSON has a 0, so the end needs no check of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte At(ReadOnlySpan<byte> json, int at) => (uint)at < (uint)json.Length ? json[at] : (byte)0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipWhitespace(ReadOnlySpan<byte> json, int at) => At(json, at) > ' ' ? at : SkipBlanks(json, at);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    /// <summary>Of the bytes that can open a value, only a quote, a minus and the digits come this early.</summary>
    public static bool OpensStringOrNumber(byte first) => first <= '9';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SkipStringOrNumber(ReadOnlySpan<byte> json, int at) =>
        At(json, at) == '"' ? SkipString(json, at) : SkipNumber(json, at);

    /// <summary>Skips the object that opens at the position, and notes its members if given a place for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

            var valueEnd = OpensStringOrNumber(At(json, valueStart))
                ? SkipStringOrNumber(json, valueStart)
                : SkipValue(json, valueStart, depth + 1);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SkipBlanks(ReadOnlySpan<byte> json, int at)
    {
        while ((char)At(json, at) is ' ' or '\t' or '\n' or '\r')
        {
            at++;
        }

        return at;
    }

    // Python writes one space after a separator and JavaScript none, so those two cases cost no call.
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

        at++;
        if (At(json, at) == ' ')
        {
            at++;
        }

        return SkipWhitespace(json, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipString(ReadOnlySpan<byte> json, int at)
    {
        at = FindStringStop(json, at + 1);
        return At(json, at) == '"' ? at + 1 : SkipEscapedString(json, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SkipEscapedString(ReadOnlySpan<byte> json, int at)
    {
        while (At(json, at) == '\\')
        {
            at = SkipEscape(json, at);
            if (at < 0)
            {
                return at;
            }

            at = FindStringStop(json, at);
        }

        return At(json, at) == '"' ? at + 1 : ~at;
    }

    /// <summary>The position of the next quote, backslash or control character, or else the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindStringStop(ReadOnlySpan<byte> json, int at)
    {
        var lastBlock = json.Length - Vector128<byte>.Count;
        for (; at <= lastBlock; at += Vector128<byte>.Count)
        {
            var stops = StringStopsIn(json, at);
            if (stops != 0)
            {
                return at + BitOperations.TrailingZeroCount(stops);
            }
        }

        return FindStringStopNearEnd(json, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindStringStopNearEnd(ReadOnlySpan<byte> json, int at)
    {
        var lastBlock = json.Length - Vector128<byte>.Count;
        if (lastBlock >= 0)
        {
            var stops = StringStopsIn(json, lastBlock) >> (at - lastBlock);
            return Math.Min(at + BitOperations.TrailingZeroCount(stops), json.Length);
        }

        while (At(json, at) is >= (byte)' ' and not ((byte)'"' or (byte)'\\'))
        {
            at++;
        }

        return at;
    }

    /// <summary>A bit for each of 16 bytes, which the caller has checked to lie inside the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint StringStopsIn(ReadOnlySpan<byte> json, int at)
    {
        var bytes = Vector128.LoadUnsafe(in MemoryMarshal.GetReference(json), (uint)at);
        var quotes = Vector128.Equals(bytes, Vector128.Create((byte)'"'));
        var backslashes = Vector128.Equals(bytes, Vector128.Create((byte)'\\'));
        var controls = Vector128.Equals(bytes & Vector128.Create((byte)0xE0), Vector128<byte>.Zero);
        return (quotes | backslashes | controls).ExtractMostSignificantBits();
    }

    private static int SkipEscape(ReadOnlySpan<byte> json, int at) => (char)At(json, at + 1) switch
    {
        '"' or '\\' or '/' or 'b' or 'f' or 'n' or 'r' or 't' => at + 2,
        'u' when json.Length - at >= 6 && !json.Slice(at + 2, 4).ContainsAnyExcept(HexDigits) => at + 6,
        _ => ~at,
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
        if (at >= 0 && json.Length - at >= Vector128<byte>.Count)
        {
            // A time has 13 digits, and every record has a time.
            var values = Vector128.Create(json[at..]) - Vector128.Create((byte)'0');
            var digits = Vector128.LessThan(values, Vector128.Create((byte)10)).ExtractMostSignificantBits();
            at += BitOperations.TrailingZeroCount(~digits);
        }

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
