using Logherd.Features.Logs;
using Logherd.Features.Projects;
using Logherd.Features.Status;
using Logherd.Features.Tokens;
using Logherd.Ingest.Events;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>
/// An admin of one project sees its tokens and logs. The queue and dead letters belong to the whole server.
/// </summary>
[PageAccess(AccessScope.SomeProject, Role.Admin)]
internal sealed class AdminPage(
    ProjectRegistry projects,
    TokenRegistry tokens,
    StatusQueries status,
    ReparseRequests reparses,
    DeadLetterQueue deadLetters) : SitePage
{
    private const int RowsPerPage = 25;

    /// <summary>The token that was just made. Its secret is shown this once.</summary>
    public IssuedToken? Made { get; private set; }

    /// <summary>Null for an admin of only some projects.</summary>
    public ServiceStatus? Status { get; private set; }

    public List<ProjectSummary> Projects { get; private set; } = [];

    public Paged<TokenSummary> Tokens { get; private set; } = null!;

    public Paged<FailedLog> FailedLogs { get; private set; } = null!;

    public Paged<DeadLetter> DeadLetters { get; private set; } = null!;

    public override async Task OnGetAsync()
    {
        var administered = await projects.AdministeredBy(Caller).TakeAsync(ListGrammar.MaxLimit, Aborted);
        Projects = [.. administered.OrderBy(project => project.Name, NaturalOrder.Instance)];
        Tokens = await tokens.Active(Caller).ReadAsync(PagingOf("tokens"), Aborted);
        FailedLogs = await status.FailedLogs(Caller).ReadAsync(PagingOf("logs"), Aborted);
        if (Caller.Can(Role.Admin, project: null))
        {
            Status = await status.CountAsync(Aborted);
            DeadLetters = await deadLetters.List().ReadAsync(PagingOf("dead_letters"), Aborted);
        }
    }

    public async Task OnPostCreateTokenAsync()
    {
        await TryAsync(async () => Made = await tokens.IssueAsync(ReadForm<NewToken>(), Caller, Aborted));
        await OnGetAsync();
    }

    public Task<IActionResult> OnPostRevokeAsync() =>
        ChangeAsync("tokens", () => tokens.RevokeAsync(Form["id"].ToString(), Caller, Aborted));

    public Task<IActionResult> OnPostRetryAsync() => ChangeAsync("logs", () =>
    {
        var project = Form.RequiredText("project");
        Caller.Demand(Role.Admin, project);
        return reparses.QueueLogAsync(project, FormId("id"), Aborted);
    });

    public Task<IActionResult> OnPostReplayAsync() => ChangeAsync("dead_letters", async () =>
    {
        Caller.Demand(Role.Admin, project: null);
        if (await deadLetters.ReplayAsync(FormId("id"), Aborted) is EventSetAside letter)
        {
            throw ProblemException.BadRequest($"The message still cannot be understood: {letter.Cause}");
        }
    });

    public Task<IActionResult> OnPostDiscardAsync() => ChangeAsync("dead_letters", () =>
    {
        Caller.Demand(Role.Admin, project: null);
        return deadLetters.DiscardAsync(FormId("id"), Aborted);
    });

    private Paging PagingOf(string section) => Paging.From(Query, RowsPerPage, section) with { Anchor = section };

    private Task<IActionResult> ChangeAsync(string section, Func<Task> change) =>
        SubmitAsync(change, $"{Links.Admin}#{section}");
}
