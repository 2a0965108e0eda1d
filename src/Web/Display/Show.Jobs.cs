using Logherd.Analysis.Bugs;
using Logherd.Features.Results;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web.Display;

/// <summary>The pieces that tell of jobs, failures and commits.</summary>
internal static partial class Show
{
    private const int MaxMessageLength = 20_000;
    private const int MaxFirstLineLength = 300;

    public static string JobName(string? name) => string.IsNullOrWhiteSpace(name) ? "unnamed job" : name;

    public static string Platform(string? platform, string? options = null) =>
        $"{platform ?? "no platform"} {options}".TrimEnd();

    /// <summary>The status of a failure. A pass that was not expected is a failure too, so it is never green.</summary>
    public static IHtmlContent Failure(string status) =>
        Status(Tones.Of(status) == "broken" ? "broken" : "failed", Tones.Label(status));

    /// <summary>The runner's word, unless that would mislead: a test can end OK although its subtests failed.</summary>
    public static IHtmlContent Ending(TestResult result)
    {
        var outcome = EnumNames.Of(result.Outcome);
        var isMisleading = result.Outcome == RunOutcome.Failed && Tones.Of(result.Status) == "good";
        var word = isMisleading ? $"{outcome}, ended {result.Status}" : result.Status;
        return Status(outcome, result.Attempts > 1 ? $"{word}, {result.Attempts} tries" : word);
    }

    public static string LogPlace(long? line) => line is null ? "Log" : $"Log line {line}";

    /// <summary>A message or a stack. A long one scrolls, so it can take the focus.</summary>
    public static IHtmlContent Message(string? text)
    {
        var lines = ColourCodes.Remove(text ?? "").TrimStart('\r', '\n').TrimEnd();

        // Only beside other lines does the first one's indentation mean anything.
        var plain = Cut(lines.Contains('\n') ? lines : lines.TrimStart(), MaxMessageLength);
        return plain == "" ? HtmlString.Empty : Html($"<pre class=\"message\" tabindex=\"0\">{plain}</pre>");
    }

    public static string FirstLine(string? text) =>
        Cut((text ?? "").TrimStart().Split('\r', '\n')[0], MaxFirstLineLength);

    public static string Cut(string text, int maxLength) =>
        text.Length <= maxLength
            ? text
            : text[..(char.IsLowSurrogate(text[maxLength]) ? maxLength - 1 : maxLength)] + "…";

    /// <summary>Text in which "Bug 123" and "#123" lead to the project's tracker.</summary>
    public static IHtmlContent WithBugs(Links links, string? text)
    {
        text ??= "";
        var html = new HtmlContentBuilder();
        var shown = 0;
        foreach (var mention in BugMentions.Find(text))
        {
            html.Append(text[shown..mention.Index]);
            html.AppendHtml(Mention(links, mention));
            shown = mention.Index + mention.Text.Length;
        }

        return html.Append(text[shown..]);
    }

    /// <summary>The first line of a commit's message, and the bugs that only the rest of it names.</summary>
    public static IHtmlContent CommitMessage(Links links, string? message)
    {
        const int maxBugs = 5;
        var subject = FirstLine(message);
        var html = new HtmlContentBuilder().AppendHtml(WithBugs(links, subject));
        var shown = BugMentions.Find(subject).Select(mention => mention.Bug);
        foreach (var mention in BugMentions.Find(message ?? "").ExceptBy(shown, mention => mention.Bug).Take(maxBugs))
        {
            html.AppendHtml(Html($" <span class=\"muted\">· {Mention(links, mention)}</span>"));
        }

        return html;
    }

    /// <summary>The project's tracker does not know an issue of another repository, such as team/other#12.</summary>
    private static IHtmlContent Mention(Links links, BugMention mention) =>
        Link(mention.Bug.Contains('/') ? mention.Bug : links.Bug(mention.Bug), mention.Text);
}
