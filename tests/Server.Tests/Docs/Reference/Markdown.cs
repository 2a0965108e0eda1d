using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>The pieces that the generated pages are made of.</summary>
internal static partial class Markdown
{
    /// <summary>A page whose blocks are paragraphs, headings, lists and tables.</summary>
    public static string Page(string title, params IEnumerable<string> blocks)
    {
        const string notice = "<!-- Made by scripts/update-reference. Change the code, not this page. -->";
        string[] all = [$"# {title}", notice, .. blocks.Where(block => block != "")];
        return string.Join("\n\n", all).ReplaceLineEndings("\n") + "\n";
    }

    public static string Table(string[] headings, IEnumerable<string[]> rows)
    {
        var rule = $"|{string.Concat(headings.Select(_ => "---|"))}";
        return string.Join('\n', [Row(headings), rule, .. rows.Select(Row)]);

        static string Row(string[] cells) =>
            $"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", @"\|")))} |";
    }

    public static string Code(params IEnumerable<string> words) => string.Join(", ", words.Select(word => $"`{word}`"));

    /// <summary>A line of help as a sentence, with what has to be typed set as code.</summary>
    public static string Sentence(string text)
    {
        var marked = Typed().Replace(text, match => Code(match.Groups["code"].Value));
        return marked.EndsWith('.') ? marked : $"{marked}.";
    }

    /// <summary>Text in quotes, a flag, a variable, a URL, a pattern or an operator.</summary>
    [GeneratedRegex(
        """
        (?<=^|\s)( '(?<code>[^']+)'
            | (?<code>--\w[\w-]* | LOGHERD_\w+ | \w+://(\S*[^\s,])? | \*[\w.*]* | [-=!<>~\#?]+(?=[\s,]) | ~/\S+) )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Typed();
}
