using System.Globalization;
using Logherd.Features.Board;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Web.Site;

/// <summary>Every address that pages link to. What comes from users is escaped here.</summary>
/// <param name="Root">
/// The path of <c>--public-url</c>, for a server that a proxy shows below one. Usually empty.
/// </param>
/// <param name="Request">The request that is being answered.</param>
/// <param name="Project">The project that the links are about, if any.</param>
internal sealed record Links(string Root, HttpRequest Request, Project? Project)
{
    public string Home => $"{Root}/";

    public string Admin => $"{Root}/admin";

    public string Settings => $"{Admin}/projects/{Project!.Name}";

    public string Here => $"{Root}{Request.Path}{Request.QueryString}";

    public string SignIn => $"{Root}/signin{QueryOf(("next", HttpMethods.IsGet(Request.Method) ? Here : null))}";

    public string Pushes => $"{Root}/projects/{Project!.Name}";

    /// <summary>The start of the project's API routes, which scripts may read as the user who is signed in.</summary>
    public string Api => $"{Root}/api/v1/projects/{Project!.Name}";

    public static Links For(HttpContext context)
    {
        var address = context.RequestServices.GetRequiredService<PublicAddress>().Configured;
        var root = address is null ? "" : new Uri(address).AbsolutePath.TrimEnd('/');
        return new Links(root, context.Request, context.Features.Get<Project>());
    }

    public string Asset(string name) => Root + Assets.PathOf(name);

    /// <summary>A page of the project, such as <c>flaky</c>. Parameters that are null or empty are left out.</summary>
    public string Page(string path, params (string Name, object? Value)[] query) => $"{Pushes}/{path}{QueryOf(query)}";

    /// <summary>The links of another project, without its templates.</summary>
    public Links In(string project) => this with { Project = new Project { Id = 0, Name = project } };

    /// <summary>The pushes, with these filters.</summary>
    public string Board(params (string Name, object? Value)[] filters) => Pushes + QueryOf(filters);

    /// <summary>The jobs that a count stands for, one by one, under the filters that are set now.</summary>
    public string Unfolded(long pushId, JobCount count) => Board(
        ("push", pushId),
        ("platform", count.Platform),
        ("result", count.Status),
        ("job", Request.Query["job"]),
        ("tier", Request.Query["tier"]),
        ("unclassified", Request.Query["unclassified"]));

    public string Push(string revision) => Page($"pushes/{Uri.EscapeDataString(revision)}");

    public string Job(string guid) => Page($"jobs/{Uri.EscapeDataString(guid)}");

    public string Log(long id, long? line = null) => Page($"logs/{id}") + (line is null ? "" : $"#L{line}");

    public string Test(string name) => Page("test", ("name", name));

    /// <summary>The feed of failures, under the filters of a board.</summary>
    public string Feed(BoardFilter? filter = null) => $"{Api}/failures.atom{QueryOf(filter)}";

    public string Badge(BoardFilter? filter = null) => $"{Api}/badge.svg{QueryOf(filter)}";

    /// <summary>This page with some parameters changed. Null removes one. The handler of a refused form is not kept.</summary>
    public string With(params (string Name, object? Value)[] changes)
    {
        var kept = Request.Query
            .Where(parameter => parameter.Key != "handler" && changes.All(change => change.Name != parameter.Key))
            .SelectMany(parameter => parameter.Value.Select(value => (parameter.Key, (object?)value)));
        return $"{Root}{Request.Path}{QueryOf([.. kept, .. changes])}";
    }

    /// <summary>The commit at the project's code host. Null without a template.</summary>
    public string? Revision(string revision) => Fill(Project?.RevisionUrl, "{revision}", revision);

    /// <summary>The bug at the project's tracker. A bug may be a URL itself.</summary>
    public string? Bug(string bug) => Safe(bug) ?? Fill(Project?.BugUrl, "{bug}", bug.TrimStart('#'));

    /// <summary>The address if it is http or https, and null for any other, such as <c>javascript:</c>.</summary>
    public static string? Safe(string? address) =>
        Uri.TryCreate(address, UriKind.Absolute, out var url)
            && url.Scheme is "http" or "https" ? url.AbsoluteUri : null;

    private static string? Fill(string? template, string blank, string value) =>
        Safe(template?.Replace(blank, Uri.EscapeDataString(value), StringComparison.Ordinal));

    private static QueryString QueryOf(BoardFilter? filter) =>
        QueryOf(("branch", filter?.Branch), ("job__contains", filter?.Job), ("platform", filter?.Platform));

    private static QueryString QueryOf(params (string Name, object? Value)[] parameters) =>
        QueryString.Create(parameters
        .Select(parameter => KeyValuePair.Create(
            parameter.Name, Convert.ToString(parameter.Value, CultureInfo.InvariantCulture)))
        .Where(parameter => !string.IsNullOrEmpty(parameter.Value)));
}
