using System.Text.Json;
using Logherd.Ingest.Events;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Buildbot;

internal static class BuildbotEndpoints
{
    private const string UrlRule = "must be an http or https URL, with no password or query";

    public static void MapBuildbot(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectGroup(Role.Write, "Events").MapPost("/buildbot", Post)
            .Describe("Take a build from Buildbot's HttpStatusPush")
            .WithParameter("master", "Where Logherd reaches the master, if not at the build's own URL")
            .WithJsonBody<JsonElement>();
    }

    /// <summary>The address of a master, ending in a slash, from its own or from that of one of its pages.</summary>
    public static Uri? MasterOf(string text)
    {
        var isGood = Uri.TryCreate(text.Split('#')[0].TrimEnd('/') + "/", UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "" };
        return isGood ? url : null;
    }

    private static async Task<Accepted<EventStored>> Post(
        string project,
        HttpContext context,
        BuildbotIntake intake,
        PublicAddress address,
        CancellationToken ct)
    {
        var query = context.Request.Query;
        query.AllowOnly("master");
        var build = (await context.Request.ReadJsonAsync()).RequireObject();
        var master = query.Text("master") is { } given
            ? MasterOf(given) ?? throw new InvalidFieldException("master", UrlRule)
            : MasterOf(build["url"].RequiredText()) ?? throw build["url"].Invalid(UrlRule);
        var guid = await intake.StoreAsync(project, build, master, address.For(context.Request), ct);
        return TypedResults.Accepted((string?)null, new EventStored(project, [guid]));
    }
}
