using System.Buffers;
using System.Text.RegularExpressions;

namespace Logherd.Analysis.Signatures;

/// <summary>
/// Recognises what varies between occurrences of one fault. Each method looks at the start of a text and returns the
/// length of what it found, or 0. Names keep their digits: CS1002 and CS1003 are different errors.
/// </summary>
internal static partial class VaryingText
{
    private const int GuidLength = 36;

    // The length of a short commit hash. Error codes such as CA1000 are shorter.
    private const int MinHexIdLength = 7;
    private const int MinRandomIdLength = 12;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    private static readonly SearchValues<char> WordCharacters =
        SearchValues.Create("0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");

    public static int WordLength(ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAnyExcept(WordCharacters);
        return end < 0 ? text.Length : end;
    }

    public static int TemporaryPathLength(ReadOnlySpan<char> text, char previous)
    {
        var mayBePath = text[0] == '/' || text is [_, ':', '\\' or '/', ..] || text.StartsWith("tmp");
        return mayBePath && !char.IsAsciiLetterOrDigit(previous) ? MatchLength(TemporaryPath(), text) : 0;
    }

    public static int ValueLength(ReadOnlySpan<char> text, char previous)
    {
        if (text is ['-', >= '0' and <= '9', ..] && !char.IsAsciiLetterOrDigit(previous))
        {
            return 1 + MatchLength(Number(), text[1..]);
        }

        var word = text[..WordLength(text)];
        if (word.IsEmpty)
        {
            return 0;
        }

        if (word.Length == 8 && text.Length >= GuidLength && Guid.TryParseExact(text[..GuidLength], "D", out _))
        {
            return GuidLength;
        }

        if (char.IsAsciiDigit(word[0]))
        {
            return MatchLength(Number(), text);
        }

        if (IsHexId(word, previous) || IsRandomId(word))
        {
            return word.Length;
        }

        return word.Length == 3 && char.IsAsciiLetterUpper(word[0]) ? MatchLength(NamedDate(), text) : 0;
    }

    private static bool IsHexId(ReadOnlySpan<char> word, char previous)
    {
        if (word.ContainsAnyExcept(HexDigits))
        {
            return false;
        }

        // Java writes an object's hash after an @, without leading zeros.
        if (previous == '@' && word.Length >= 4)
        {
            return true;
        }

        return word.Length > MinHexIdLength || (word.Length == MinHexIdLength && word.ContainsAnyInRange('0', '9'));
    }

    /// <summary>A name has a number or two in it. A generated id has digits strewn all through.</summary>
    private static bool IsRandomId(ReadOnlySpan<char> word)
    {
        if (word.Length < MinRandomIdLength)
        {
            return false;
        }

        var numbers = 0;
        for (var i = 1; i < word.Length; i++)
        {
            if (char.IsAsciiDigit(word[i]) && !char.IsAsciiDigit(word[i - 1]))
            {
                numbers++;
            }
        }

        return numbers >= 3;
    }

    private static int MatchLength(Regex pattern, ReadOnlySpan<char> text)
    {
        var matches = pattern.EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    // Takes in dates, times, versions and IP addresses, and the unit too: one run's 950 ms is the next one's 1.2 s.
    [GeneratedRegex(
        """
        ^[0-9][0-9A-Za-z]*(?:[-.,:/+][0-9][0-9A-Za-z]*)*
        (?:\x20?(?:[nuµm]?s|(?:milli)?sec(?:ond)?s?|min(?:ute)?s?|bytes?|[kKMG]i?B|[AP]M)\b)?
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Number();

    [GeneratedRegex(
        """
        ^(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),?\x20(?:[0-9]{1,2}\x20)?)?
        (?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?=\x20+[0-9])
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NamedDate();

    [GeneratedRegex(
        """
        ^(?:
            (?:/private)?/(?:tmp|var/tmp|var/folders|dev/shm|home/runner/work/_temp)/[^\s'"`:,;()\[\]<>]*
          | [A-Za-z]:(?:[\\/]+[^\s\\/'":]+){0,5}?[\\/]+(?i:_?te?mp)[\\/][^\s'"`:,;()\[\]<>]*
          | tmp[a-z0-9_]{8}\b                                             # Python's tempfile, in any folder
        )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex TemporaryPath();
}
