using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Results;
using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class IssuePage : ProjectPage
{
    public static readonly string[] Fields = ["bug", "summary", "resolution", "test", "message", "message_regex"];

    private const int PageSize = 50;

    public Row Issue { get; private set; } = [];

    public List<Row> Fixes { get; private set; } = [];

    public List<Failure> Failures { get; private set; } = [];

    /// <summary>Only looked for when no test failure matches, since text logs repeat those.</summary>
    public List<LogError> Errors { get; private set; } = [];

    public Paging Paging { get => field ??= Paging.From(Query, PageSize) with { Anchor = "matches" }; private set; }

    private long Id => HttpContext.RouteId();

    public static IHtmlContent StateOf(Links links, Row issue)
    {
        var resolution = issue.Text("resolution") is { Length: > 0 } given ? given : null;
        if (issue.Text("fixed_in") is not { } revision)
        {
            return resolution is null ? Show.Status("pending", "open") : Show.Status("fixed", resolution);
        }

        var branch = issue.Text("fixed_branch") is { } name ? $" on {name}" : "";
        return Show.Html($"<span>{Show.Status("fixed", resolution)} in {Show.Push(links, revision)}{branch}</span>");
    }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        Issue = (await session.ListAsync(TriageLists.KnownIssues, WholeProject, ("id", Id))).Rows.FirstOrDefault()
            ?? throw ProblemException.NotFound($"The project '{Project.Name}' has no known issue with the id {Id}.");
        var ofIssue = await MetricLists.WithId("known_issues.id")(HttpContext, session);
        Fixes = (await session.ListAsync(TriageLists.Fixes, ofIssue, ("limit", PageSize))).Rows;
        var failures = ResultQueries.FailureList.In(Database, await RuleSearch.FindFailuresAsync(HttpContext, session));
        (Failures, Paging) = await failures.ReadAsync(Paging, Aborted);
        if (Paging.Total == 0)
        {
            var errors = LogQueries.ErrorList.In(Database, await RuleSearch.FindErrorsAsync(HttpContext, session));
            (Errors, Paging) = await errors.ReadAsync(Paging, Aborted);
        }
    });

    public Task<IActionResult> OnPostAsync() =>
        SubmitAsync(
            () => KnownIssueEndpoints.ChangeAsync(Id, FormAsJson(Fields), HttpContext, Database),
            Links.Page($"issues/{Id}"));

    public Task<IActionResult> OnPostReopenAsync() =>
        SubmitAsync(() => KnownIssueEndpoints.Reopen(Id, HttpContext, Database), Links.Page($"issues/{Id}"));

    public Task<IActionResult> OnPostRemoveAsync() =>
        SubmitAsync(() => KnownIssueEndpoints.Remove(Id, HttpContext, Database), Links.Page("issues"));
}
