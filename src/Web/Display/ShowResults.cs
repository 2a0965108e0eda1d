using System.Globalization;
using Logherd.Analysis.Signatures;
using Logherd.Features.Trends;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;

namespace Logherd.Web.Display;

/// <summary>The pieces that lists of results share.</summary>
internal static class ShowResults
{
    private const int MessageLength = 300;

    public static string Percent(double? share) => (share * 100)?.ToString("0.#", CultureInfo.InvariantCulture) + "%";

    /// <summary>The start of a message, without its colour codes.</summary>
    public static string Message(string? message) => Show.Cut(ColourCodes.Remove(message ?? "").Trim(), MessageLength);

    /// <summary>The platform and build options, and the job's name and subsuite where the row has them.</summary>
    public static string Configuration(IConfiguredTest test) =>
        Join(test.Platform, test.Options, test.JobName, test.Subsuite) is { Length: > 0 } words ? words : "no platform";

    /// <summary>Those of some words that are there, with spaces between them.</summary>
    public static string Join(params string?[] words) =>
        string.Join(' ', words.Where(word => !string.IsNullOrEmpty(word)));

    public static IHtmlContent Test(Links links, string? name) =>
        name is null ? HtmlString.Empty : Show.Html($"<a class=\"name\" href=\"{links.Test(name)}\">{name}</a>");

    public static IHtmlContent Job(Links links, string guid, string? name, string? platform) =>
        Show.Html($"<a href=\"{links.Job(guid)}\">{name ?? "job"}</a> <span class=\"muted\">{platform}</span>");

    /// <summary>A message that leads to its line in the log.</summary>
    public static IHtmlContent Line(Links links, long logId, long? line, string? message)
    {
        var link = links.Log(logId, line);
        var text = Message(message) is { Length: > 0 } shown ? shown : "no message";
        return Show.Html($"<a class=\"quoted\" href=\"{link}\">{text}</a>");
    }

    public static IHtmlContent Signature(Links links, string signature, string? text)
    {
        var shown = Message(text) is { Length: > 0 } message ? message : "no message";
        return Show.Html($"<a class=\"quoted\" href=\"{links.Page($"clusters/{signature}")}\">{shown}</a>");
    }

    public static IHtmlContent TrendOf(Trend? trend) => trend switch
    {
        null => HtmlString.Empty,
        Trend.Rising => Show.Status("regression", "rising"),
        Trend.Falling or Trend.Gone => Show.Status("improvement", EnumNames.Of(trend.Value)),
        _ => Show.Status(EnumNames.Of(trend.Value)),
    };

    /// <summary>A bar for a share, over the paler one of its interval. The numbers stand beside it.</summary>
    public static IHtmlContent Meter(double? share, double? low = null, double? high = null) => Show.Html($"""
        <svg class="meter" aria-hidden="true">
        <rect class="interval" x="{low ?? 0:0.#%}" width="{high - low ?? 0:0.#%}" height="100%"/>
        <rect y="25%" width="{share ?? 0:0.#%}" height="50%"/></svg>
        """);
}
