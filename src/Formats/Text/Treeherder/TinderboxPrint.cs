using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>Reads the note that follows <c>TinderboxPrint:</c>.</summary>
internal static partial class TinderboxPrint
{
    public const string Link = "link";
    public const string RawHtml = "raw_html";
    public const string TalosResult = "TalosResult";

    private const string Title = @"^((?<title>[A-Za-z0-9 /._-]+): )?";
    private const string Href = @"href=[""'](?<url>https?://[^""']+)[""']";

    public static JobDetail Read(string text)
    {
        const string talosPrefix = TalosResult + ": ";
        if (text.StartsWith(talosPrefix, StringComparison.Ordinal) && ParseJson(text[talosPrefix.Length..]) is not null)
        {
            return new JobDetail(TalosResult, TalosResult, text[talosPrefix.Length..], null);
        }

        if (Upload().Match(text) is { Success: true } upload)
        {
            return new JobDetail(Link, "artifact uploaded", upload.Groups["text"].Value, upload.Groups["url"].Value);
        }

        if (AnchorOrUrl().Match(text) is { Success: true } link)
        {
            var title = link.Groups["title"].Success ? link.Groups["title"].Value : null;
            return new JobDetail(Link, title, link.Groups["text"].Value, link.Groups["url"].Value);
        }

        return text.Split("<br/>", 2) is [var before, var after]
            ? new JobDetail(RawHtml, before, after, null)
            : new JobDetail(RawHtml, null, text, null);
    }

    /// <summary>Null unless the text is JSON that can be written out again.</summary>
    public static JsonNode? ParseJson(string text)
    {
        try
        {
            var options = new JsonDocumentOptions { AllowDuplicateProperties = false };
            var json = JsonNode.Parse(text, documentOptions: options);

            // Half a surrogate pair is found only when the string is read.
            _ = json?.ToJsonString();
            return json;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    [GeneratedRegex("^<a " + Href + ">(?<text>.+)</a>: uploaded", RegexOptions.ExplicitCapture)]
    private static partial Regex Upload();

    [GeneratedRegex(
        Title + "(<a [^>]*?" + Href + "[^>]*>(?<text>.+)</a>|(?<text>(?<url>https?://.+)))",
        RegexOptions.ExplicitCapture)]
    private static partial Regex AnchorOrUrl();
}
