using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class IssuePage(KnownIssues issues, RuleSearch search) : ProjectPage
{
    private const int PageSize = 50;

    [FromRoute]
    public long Id { get; set; }

    public KnownIssue Issue { get; private set; } = null!;

    public List<Fix> Fixes { get; private set; } = [];

    public List<Failure> Failures { get; private set; } = [];

    /// <summary>Only looked for when no test failure matches, since text logs repeat those.</summary>
    public List<LogError> Errors { get; private set; } = [];

    public Paging Paging { get; private set; } = null!;

    public static IHtmlContent StateOf(Links links, KnownIssue issue)
    {
        var resolution = issue.Resolution == "" ? null : issue.Resolution;
        if (issue.FixedIn is not { } revision)
        {
            return resolution is null ? Show.Status("pending", "open") : Show.Status("fixed", resolution);
        }

        var branch = issue.FixedBranch is { } name ? $" on {name}" : "";
        return Show.Html($"<span>{Show.Status("fixed", resolution)} in {Show.Push(links, revision)}{branch}</span>");
    }

    public override async Task OnGetAsync()
    {
        Issue = await issues.FindAsync(Project, Id, Aborted) ?? throw Project.NotFound($"known issue with the id {Id}");
        Fixes = await issues.Fixes(Project, Id).TakeAsync(PageSize, Aborted);
        Paging = Paging.From(Query, PageSize) with { Anchor = "matches" };
        (Failures, Paging) = await search.Failures(Project, Id).ReadAsync(Paging, Aborted);
        if (Paging.Total == 0)
        {
            (Errors, Paging) = await search.Errors(Project, Id).ReadAsync(Paging, Aborted);
        }
    }

    public Task<IActionResult> OnPostAsync() =>
        ChangeAsync(() => issues.ChangeAsync(Project.Name, Id, ReadForm<KnownIssueChange>(), Caller, Aborted));

    public Task<IActionResult> OnPostReopenAsync() =>
        ChangeAsync(() => issues.ReopenAsync(Project.Name, Id, Caller, Aborted));

    public Task<IActionResult> OnPostRemoveAsync() =>
        SubmitAsync(() => issues.RemoveAsync(Project.Name, Id, Caller, Aborted), Links.Page("issues"));

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.Page($"issues/{Id}"));
}
