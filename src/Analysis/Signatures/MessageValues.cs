using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Logherd.Analysis.Signatures;

/// <summary>
/// Finds the numbers that a signature masks but that may tell one fault from another, as 503 and 500 do in
/// <c>assert 503 == 200</c>.
/// </summary>
internal static partial class MessageValues
{
    /// <summary>How much of a message to read. A signature is made of no more than this.</summary>
    public const int MaxChars = MessageMasker.MaxLength;

    private const int ContextChars = 40;

    /// <summary>An element for each masked value. It is null for a duration, a port, an id and the like.</summary>
    public static IReadOnlyList<string?> Of(string? message)
    {
        var values = new List<string?>();
        var masked = MessageMasker.Mask(message, values);

        // What is held against a limit is a measurement, and differs each time.
        var comparesExactly = Comparison().IsMatch(masked) && !Inequality().IsMatch(masked);
        return comparesExactly ? values : values.ConvertAll(value => IsHttpStatus(value) ? value : null);
    }

    public static bool IsHttpStatus(string? value) =>
        int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var code)
        && code >= (int)HttpStatusCode.OK
        && Enum.IsDefined((HttpStatusCode)code);

    /// <summary>A masked value, if it is a short number with no unit that is no part of a name or a place.</summary>
    public static string? PlainAt(ReadOnlySpan<char> line, int start, int length)
    {
        var value = line.Slice(start, length);
        var before = line[Math.Max(0, start - ContextChars)..start];
        var after = line[(start + length)..];
        var isPlain = ShortNumber().IsMatch(value) && !NamesOrPlaces().IsMatch(before) && !GoesOn().IsMatch(after);
        return isPlain ? value.ToString() : null;
    }

    [GeneratedRegex(@"^-?[0-9]{1,4}(?:\.[0-9]{1,2})?$")]
    private static partial Regex ShortNumber();

    [GeneratedRegex(
        """
        (?: \w[-_/.@$] | \#                                               # worker-3, db/0, #12
          | (?:[./]\w+|localhost|\]):                                     # cart.py:12, db.test:5432
          | (?: \b(?i:line|col|column|port|pid|tid|id|thread|process|worker|seed|attempts?|after|took|elapsed|duration)
              | _(?i:id|port|ms|time) | [a-z](?:Id|ID|Port|Ms|Time) )
            ["']?\x20?[:=]?\x20?["'(\[]?
        )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NamesOrPlaces();

    [GeneratedRegex(@"^(?:[-_/]\w|\x20(?:attempts|tries|retries)\b)")]
    private static partial Regex GoesOn();

    [GeneratedRegex(
        @"assert|expect|[=!]=|\b(?:got|want|but was|actual|received|equal|should|status|code)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Comparison();

    [GeneratedRegex(
        @"\x20[<>]=?\x20<n>|(?:less|greater|more|fewer)\x20?than|at (?:least|most)|close\x20?to|to be (?:above|below)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Inequality();
}
