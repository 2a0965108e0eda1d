using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;
using Logherd.Formats.Text;

namespace Logherd.Features.Lines;

/// <param name="Line">Counted from 1.</param>
/// <param name="Text">The line without colour codes; of a long line, the part around the match.</param>
/// <param name="Start">Where in the text the first match begins, in UTF-16 units.</param>
/// <param name="Length">How much of the text it takes up.</param>
/// <param name="Cut">The line is longer than the text.</param>
internal sealed record LineMatch(long Line, string Text, int Start, int Length, bool Cut);

/// <summary>What to look for in the lines of logs, and for how long.</summary>
internal sealed record LineSearch(
    [Description("The text to look for. Colour codes in the log are passed over.")]
    [Verbatim(LinePattern.Rule)]
    string Q,
    [Description("true: q is a .NET regular expression, run without backtracking.")]
    bool Regex = false,
    [Description("true: upper and lower case are the same.")]
    bool IgnoreCase = false,
    [Description("When to stop: at most 60; the default is 10.")]
    [Range(1, 60)]
    int Seconds = 10) : IQueryParameters<LineSearch>;

/// <summary>A text or a regular expression to look for in lines. One serves one search at a time.</summary>
internal sealed class LinePattern
{
    public const string Rule = "must be given once, as one line of 1 to 1000 characters";

    private const int MaxPatternLength = 1000;
    private const int MaxShownLength = 1000;
    private const int ShownBeforeMatch = 200;
    private static readonly TimeSpan MatchTimeout = TimeSpan.FromSeconds(5);

    private readonly LineDecoder _decoder = new();
    private readonly Regex _regex;
    private readonly bool _isText;

    private LinePattern(Regex regex, bool isText)
    {
        _regex = regex;
        _isText = isText;
    }

    public static LinePattern Of(LineSearch search)
    {
        var text = search.Q;
        if (text.Length > MaxPatternLength || text.AsSpan().ContainsAny('\r', '\n'))
        {
            throw new InvalidFieldException("q", Rule);
        }

        var options = RegexOptions.CultureInvariant | (search.IgnoreCase ? RegexOptions.IgnoreCase : RegexOptions.None);
        if (!search.Regex)
        {
            return new LinePattern(new Regex(Regex.Escape(text), options, MatchTimeout), isText: true);
        }

        try
        {
            return new LinePattern(
                new Regex(text, options | RegexOptions.NonBacktracking, MatchTimeout),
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
