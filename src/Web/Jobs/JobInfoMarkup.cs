using Ganss.Xss;
using Logherd.Features.Artifacts;
using Logherd.Formats.Text;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web.Jobs;

/// <summary>
/// An entry of a job's Job Info: text, a link, or the job's own HTML with all but plain formatting removed.
/// </summary>
internal static class JobInfoMarkup
{
    /// <summary>The sanitiser recurses, so markup that could nest deeper than this is shown as text.</summary>
    private const int MaxTags = 400;

    private static readonly Lazy<HtmlSanitizer> Sanitizer = new(CreateSanitizer);

    public static IHtmlContent Of(JobInfoEntry entry)
    {
        var value = entry.Value ?? "";
        if (entry.Url is not null)
        {
            return Show.Link(entry.Url, value == "" ? null : value);
        }

        return entry.ContentType == TinderboxPrint.RawHtml && value.AsSpan().Count('<') <= MaxTags
            ? new HtmlString(Sanitizer.Value.Sanitize(value))
            : Show.Html($"{value}");
    }

    private static HtmlSanitizer CreateSanitizer()
    {
        // No element that can close one of the page's own, load anything or take a class.
        string[] tags =
        [
            "a", "b", "strong", "i", "em", "u", "s", "small", "sub", "sup", "code", "pre", "span", "br", "p", "ul",
            "ol", "li", "table", "thead", "tbody", "tr", "th", "td",
        ];
        var sanitizer = new HtmlSanitizer { KeepChildNodes = true };
        sanitizer.AllowedTags.Clear();
        sanitizer.AllowedTags.UnionWith(tags);
        sanitizer.AllowedAttributes.IntersectWith(["href", "title"]);
        sanitizer.FilterUrl += (_, link) => link.SanitizedUrl = Links.Safe(link.OriginalUrl);
        sanitizer.RemovingTag += (_, removal) =>
        {
            if (removal.Tag.LocalName is "script" or "style")
            {
                removal.Tag.TextContent = "";
            }
        };
        return sanitizer;
    }
}
