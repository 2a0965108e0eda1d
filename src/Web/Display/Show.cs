using System.Globalization;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web.Display;

/// <summary>The small pieces that pages share. Every text that they are given is encoded.</summary>
internal static partial class Show
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    /// <summary>A status as a sign and a word, in its colour.</summary>
    public static IHtmlContent Status(string? status, string? label = null) => status is null
        ? HtmlString.Empty
        : Html($"<span class=\"status {Tones.Of(status)}\">{label ?? Tones.Label(status)}</span>");

    /// <summary>A stored time in UTC, which site.js turns into "5 min ago" or the reader's own zone.</summary>
    public static IHtmlContent Time(long? time)
    {
        if (time is null)
        {
            return HtmlString.Empty;
        }

        var text = DateTimeOffset.FromUnixTimeMilliseconds(time.Value).ToString("yyyy-MM-dd HH:mm 'UTC'", Culture);
        return Html($"<time datetime=\"{StoredTime.Format(time.Value)}\">{text}</time>");
    }

    /// <summary>
    /// A link to an address that came from a user. Unless that is http or https, it is only the text.
    /// </summary>
    public static IHtmlContent Link(string? address, string? text = null) => Links.Safe(address) is { } safe
        ? Html($"<a href=\"{safe}\" rel=\"noreferrer nofollow\">{text ?? address}</a>")
        : Html($"{text ?? address}");

    public static IHtmlContent Bug(Links links, string bug) =>
        Link(links.Bug(bug), bug.All(char.IsAsciiDigit) ? $"#{bug}" : bug);

    /// <summary>A short revision that leads to the health of its push.</summary>
    public static IHtmlContent Push(Links links, string? revision) => revision is null
        ? Html($"<span class=\"muted\">unknown revision</span>")
        : Html($"<a class=\"mono\" href=\"{links.Push(revision)}\">{Short(revision)}</a>");

    /// <summary>What stands where a list would: what is missing, and how it comes to be there.</summary>
    public static IHtmlContent Empty(string title, string advice) =>
        Html($"<div class=\"empty\"><p class=\"title\">{title}</p><p>{advice}</p></div>");

    public static string Short(string revision) =>
        revision.Length > 12 && Revisions.IsCommitId(revision) ? revision[..12] : revision;

    public static string Number(long? number) => number?.ToString("N0", Culture) ?? "";

    /// <summary>As in "1 job" and "2,000 jobs".</summary>
    public static string Count(long count, string one, string? many = null) => Amounts.Count(count, one, many);

    public static string Duration(double? milliseconds) => milliseconds switch
    {
        null or < 0 => "",
        < 1000 => string.Create(Culture, $"{milliseconds:0} ms"),
        < 60_000 => string.Create(Culture, $"{milliseconds / 1000:0.#} s"),
        < 3_600_000 => $"{(long)milliseconds / 60_000} min {(long)milliseconds / 1000 % 60} s",
        _ => $"{(long)milliseconds / 3_600_000} h {(long)milliseconds / 60_000 % 60} min",
    };

    public static string Size(long? bytes) => bytes is { } size ? Amounts.Size(size) : "";

    /// <summary>The literal parts are markup, and the values are encoded.</summary>
    public static IHtmlContent Html(FormattableString markup) =>
        new HtmlFormattableString(Culture, markup.Format, markup.GetArguments()!);
}
