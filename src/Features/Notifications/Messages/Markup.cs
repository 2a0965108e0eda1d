using System.Text.RegularExpressions;

namespace Logherd.Features.Notifications;

/// <summary>
/// How a target spells a message. This one is plain text. Whatever came from a user goes through <see cref="Quote"/> or
/// <see cref="Sentence"/>, and comes out as one line that the target shows and does not act on.
/// </summary>
internal partial class Markup
{
    public static readonly Markup Plain = new();

    public virtual string Bullet => "-";

    /// <summary>Starts a further line of a list's item.</summary>
    public virtual string ItemBreak => "\n  ";

    /// <summary>How many failures, and how many metrics, a message lists.</summary>
    public virtual int MaxItems => 20;

    protected virtual int MaxLength => 300;

    public string Quote(string text) => Escape(StoredText.Line(text, MaxLength).Trim());

    /// <summary>A sentence of ours that may hold a user's words. It is quoted only if it has a sign that matters.</summary>
    public string Sentence(string text) => text.Length <= MaxLength && Harmless().IsMatch(text) ? text : Quote(text);

    public virtual string Strong(string ours) => ours;

    public virtual string Link(string ours, string url) => $"{ours}: {url}";

    protected virtual string Escape(string line) => line;

    [GeneratedRegex(@"^[A-Za-z]([A-Za-z0-9 ,;%()']|[.:](?= |\z)|\.(?=[0-9]))*\z")]
    private static partial Regex Harmless();
}

/// <summary>Slack's mrkdwn, kept to what Mattermost and Rocket.Chat read as well.</summary>
internal sealed partial class SlackMarkup : Markup
{
    public static readonly SlackMarkup Instance = new();

    public override string Bullet => "•";

    public override string ItemBreak => "\n    ";

    public override int MaxItems => 5;

    protected override int MaxLength => 200;

    public override string Strong(string ours) => $"*{ours}*";

    public override string Link(string ours, string url) => $"<{WithEntities(url)}|{ours}>";

    /// <summary>
    /// Mrkdwn cannot escape a backtick, so a like sign stands for it. Some servers find a call to everyone even in code, so a
    /// space of no width parts it.
    /// </summary>
    protected override string Escape(string line) =>
        line == "" ? "" : $"`{Broadcast().Replace(WithEntities(line).Replace('`', '\u02CB'), "@\u200B")}`";

    private static string WithEntities(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    [GeneratedRegex("@(?=channel|here|everyone|all|group)", RegexOptions.IgnoreCase)]
    private static partial Regex Broadcast();
}

/// <summary>GitHub's Markdown. Only in a code span are mentions, issue numbers, emoji and HTML all left alone.</summary>
internal sealed partial class GitHubMarkup : Markup
{
    public static readonly GitHubMarkup Instance = new();

    public override string Strong(string ours) => $"**{ours}**";

    public override string Link(string ours, string url) => $"[{ours}](<{url}>)";

    /// <summary>A span ends only at a run of backticks as long as its first, and drops one space at each end.</summary>
    protected override string Escape(string line)
    {
        var longestRun = Backticks().Matches(line).Select(run => run.Length).DefaultIfEmpty().Max();
        var fence = new string('`', longestRun + 1);
        return line == "" ? "" : longestRun == 0 ? $"`{line}`" : $"{fence} {line} {fence}";
    }

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();
}
