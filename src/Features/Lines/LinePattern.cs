using System.Text.RegularExpressions;
using Logherd.Formats.Text;

namespace Logherd.Features.Lines;

/// <param name="Line">Counted from 1.</param>
/// <param name="Text">The line without colour codes; of a long line, the part around the match.</param>
/// <param name="Start">Where in the text the first match begins, in UTF-16 units.</param>
/// <param name="Length">How much of the text it takes up.</param>
/// <param name="Cut">The line is longer than the text.</param>
internal sealed record LineMatch(long Line, string Text, int Start, int Length, bool Cut);

/// <summary>A text or a regular expression to look for in lines. One serves one search at a time.</summary>
internal sealed class LinePattern
{
    public const int DefaultSeconds = 10;
    public const int MaxSeconds = 60;

    public static readonly string[] Parameters = ["q", "regex", "ignore_case", "seconds"];

    private const int MaxPatternLength = 1000;
    private const int MaxShownLength = 1000;
    private const int ShownBeforeMatch = 200;
    private static readonly TimeSpan MaxInlineLength = TimeSpan.FromSeconds(5);

    private readonly LineDecoder _decoder = new();
    private readonly Regex _regex;
    private readonly bool _isText;

    private LinePattern(Regex regex, bool isText)
    {
        _regex = regex;
        _isText = isText;
    }

    public static LinePattern Read(IQueryCollection query)
    {
        // Spaces at its ends are part of what is looked for.
        if (query["q"] is not [{ Length: > 0 and <= MaxPatternLength } text] || text.AsSpan().ContainsAny('\r', '\n'))
        {
            throw new InvalidFieldException(
                "q",
                $"must be given once, as one line of 1 to {MaxPatternLength} characters");
        }

        var options =
            RegexOptions.CultureInvariant | (query.Flag("ignore_case") ? RegexOptions.IgnoreCase : RegexOptions.None);
        if (!query.Flag("regex"))
        {
            return new LinePattern(new Regex(Regex.Escape(text), options, MaxInlineLength), isText: true);
        }

        try
        {
            return new LinePattern(
                new Regex(text, options | RegexOptions.NonBacktracking, MaxInlineLength),
                isText: false);
        }
        catch (ArgumentException fault)
        {
            throw new InvalidFieldException("q", $"is not a valid pattern: {fault.Message.TrimEnd('.')}");
        }
        catch (NotSupportedException fault)
        {
            throw new InvalidFieldException("q", $"cannot run without backtracking: {fault.Message.TrimEnd('.')}");
        }
    }

    public static TimeSpan ReadTime(IQueryCollection query) =>
        TimeSpan.FromSeconds(query.Whole("seconds", 1, MaxSeconds) ?? DefaultSeconds);

    /// <summary>False if one look at many lines shows that none of them matches.</summary>
    public bool MayBeIn(ReadOnlySpan<byte> lines) =>
        !_isText || lines.Contains((byte)ColourCodes.Escape) || _regex.IsMatch(_decoder.Decode(lines));

    public LineMatch? Match(long number, ReadOnlySpan<byte> line)
    {
        var text = _decoder.Decode(line);
        if (text.Contains(ColourCodes.Escape))
        {
            text = ColourCodes.Remove(text.ToString());
        }

        var matches = _regex.EnumerateMatches(text);
        return matches.MoveNext() ? Show(number, text, matches.Current) : null;
    }

    private static LineMatch Show(long number, ReadOnlySpan<char> line, ValueMatch match)
    {
        var start = Math.Clamp(match.Index - ShownBeforeMatch, 0, Math.Max(line.Length - MaxShownLength, 0));
        var shown = line.Slice(start, Math.Min(line.Length - start, MaxShownLength));
        var matchStart = match.Index - start;
        var matchLength = Math.Min(match.Length, shown.Length - matchStart);
        return new LineMatch(
            number,
            StoredText.Clean(shown.ToString()),
            matchStart,
            matchLength,
            shown.Length < line.Length);
    }
}

internal static class LinePatternRoutes
{
    public static RouteHandlerBuilder WithPatternParameters(this RouteHandlerBuilder route) => route
        .WithParameter("q", "The text to look for. Colour codes in the log are passed over.", isRequired: true)
        .WithParameter("regex", "true: q is a .NET regular expression, run without backtracking.")
        .WithParameter("ignore_case", "true: upper and lower case are the same.")
        .WithParameter(
            "seconds",
            $"When to stop: at most {LinePattern.MaxSeconds}; the default is {LinePattern.DefaultSeconds}.");
}
