using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Logherd.Features.Board;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Net.Http.Headers;

namespace Logherd.Features.Feeds;

/// <summary>What other sites and programs show of a project: its badge, and its feed of failures.</summary>
internal static class FeedsFeature
{
    private const int MaxLabelLength = 100;

    private static readonly ParameterDescription[] Filters =
    [
        new("branch", "Only this branch.", IsRequired: false),
        new("job", "Only jobs of this name.", IsRequired: false),
        new("job__contains", "Only jobs with this in their name, in any case.", IsRequired: false),
        new("platform", "Only this platform.", IsRequired: false),
    ];

    public static void AddFeeds(this IServiceCollection services) => services.AddSingleton<FeedQueries>();

    public static void MapFeeds(this IEndpointRouteBuilder routes)
    {
        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        var feeds = routes.MapProjectGroup(Role.Read, "Feeds").WithMetadata([.. Filters]);
        feeds.MapMethods("/failures.atom", methods, GetFeed).Describe("An Atom feed of the latest failed jobs");
        feeds.MapMethods("/badge.svg", methods, GetBadge)
            .Describe("A badge that says whether a branch passes; the default branch unless another is given")
            .WithParameter("label", "The text on its left side.");
    }

    private static async Task<FileContentHttpResult> GetFeed(
        HttpContext context, FeedQueries feeds, PublicAddress address)
    {
        var filter = ReadFilter(context.Request.Query);
        var root = address.For(context.Request);
        var self = $"{root}{context.Request.Path}{context.Request.QueryString}";
        var feed = await feeds.ReadFeedAsync(context.Project(), filter, root, self, context.RequestAborted);
        return Serve(context, feed, "application/atom+xml");
    }

    private static async Task<FileContentHttpResult> GetBadge(HttpContext context, FeedQueries feeds)
    {
        var filter = ReadFilter(context.Request.Query, "label");
        var label = context.Request.Query.Text("label", MaxLabelLength) ?? filter.ExactJob ?? filter.Branch ?? "build";
        var outcome = await feeds.ReadBranchOutcomeAsync(context.Project(), filter, context.RequestAborted);
        return Serve(context, Badge.Draw(XmlText.Line(label, MaxLabelLength), outcome), "image/svg+xml");
    }

    /// <summary>A misspelt filter is refused, or a badge would quietly speak for other jobs than were meant.</summary>
    private static BoardFilter ReadFilter(IQueryCollection query, params string[] others)
    {
        query.AllowOnly([.. Filters.Select(parameter => parameter.Name), .. others]);
        return new BoardFilter
        {
            Branch = query.Text("branch"),
            ExactJob = query.Text("job"),
            Job = query.Text("job__contains"),
            Platform = query.Text("platform"),
        };
    }

    /// <summary>Caches have to ask each time, since a stale badge misleads and a project can be made private.</summary>
    private static FileContentHttpResult Serve(HttpContext context, XElement document, string mediaType)
    {
        var content = Encoding.UTF8.GetBytes($"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{document}\n");
        var headers = context.Response.Headers;
        headers.CacheControl = context.Project().IsPrivate ? "private, no-cache" : "no-cache";
        headers.ContentSecurityPolicy = "default-src 'none'";
        headers.XContentTypeOptions = "nosniff";
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexStringLower(SHA256.HashData(content).AsSpan(0, 16))}\"");
        return TypedResults.Bytes(content, $"{mediaType}; charset=utf-8", entityTag: tag);
    }
}
