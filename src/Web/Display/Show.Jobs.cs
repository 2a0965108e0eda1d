using System.Text.RegularExpressions;
using Logherd.Query;
using Logherd.Store;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web;

/// <summary>The pieces that tell of jobs, failures and commits.</summary>
internal static partial class Show
{
    private const int LongestMessage = 20_000;
    private const int LongestFirstLine = 300;

    public static string JobName(string? name) => string.IsNullOrWhiteSpace(name) ? "unnamed job" : name;

    public static string Platform(string? platform, string? options = null) =>
        $"{platform ?? "any platform"} {options}".TrimEnd();

    /// <summary>The status of a failure. A pass that was not expected is a failure too, so it is never green.</summary>
    public static IHtmlContent Failure(string status) =>
        Status(Tones.Of(status) == "broken" ? "broken" : "failed", Tones.Label(status));

    /// <summary>The runner's word, unless that would mislead: a test can end OK although its subtests failed.</summary>
    public static IHtmlContent Ending(RunEnding ending)
    {
        var outcome = PackedResults.Outcomes[ending.Outcome];
        var isMisleading = ending.Outcome == RunEnding.Failed && Tones.Of(ending.Status) == "good";
        var word = isMisleading ? $"{outcome}, ended {ending.Status}" : ending.Status;
        return Status(outcome, ending.Attempts > 1 ? $"{word}, {ending.Attempts} tries" : word);
    }

    public static string LogPlace(long? line) => line is null ? "Log" : $"Log line {Number(line)}";

    /// <summary>A message or a stack. A long one scrolls, so it can take the focus.</summary>
    public static IHtmlContent Message(string? text)
    {
        var plain = Cut(ColourCodes.Remove(text ?? "").TrimStart('\r', '\n').TrimEnd(), LongestMessage);
        return plain == "" ? HtmlString.Empty : Html($"<pre class=\"message\" tabindex=\"0\">{plain}</pre>");
    }

    public static string FirstLine(string? text) =>
        Cut((text ?? "").TrimStart().Split('\r', '\n')[0], LongestFirstLine);

    public static string Cut(string text, int most) =>
        text.Length <= most ? text : text[..(char.IsLowSurrogate(text[most]) ? most - 1 : most)] + "…";

    /// <summary>Text in which "Bug 123" and "#123" lead to the project's tracker.</summary>
    public static IHtmlContent WithBugs(Links links, string? text)
    {
        text ??= "";
        var html = new HtmlContentBuilder();
        var shown = 0;
        foreach (var mention in BugMention().Matches(text).AsEnumerable())
        {
            html.Append(text[shown..mention.Index]);
            html.AppendHtml(Link(links.Bug(mention.Groups["number"].Value), mention.Value));
            shown = mention.Index + mention.Length;
        }

        return html.Append(text[shown..]);
    }

    [GeneratedRegex(@"(?:\b[Bb]ug #?|\B#)(?<number>[0-9]{1,12})\b")]
    private static partial Regex BugMention();
}
