using Logherd.Features.Logs;
using Logherd.Features.Projects;
using Logherd.Features.Status;
using Logherd.Ingest.Events;
using Logherd.Ingest.Logs;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>
/// An admin of one project sees its tokens and logs. The queue and dead letters belong to the whole server.
/// </summary>
[PageAccess(AccessScope.SomeProject, Role.Admin)]
internal sealed class AdminPage(EventIntake intake, LogQueue queue) : SitePage
{
    private const int RowsPerPage = 25;

    /// <summary>The token that was just made. Its secret is shown this once.</summary>
    public NewToken? Made { get; private set; }

    /// <summary>Null for an admin of only some projects.</summary>
    public ServiceStatus? Status { get; private set; }

    public List<Row> Projects { get; private set; } = [];

    public (List<Row> Rows, Paging Paging) Tokens { get; private set; }

    public (List<Row> Rows, Paging Paging) FailedLogs { get; private set; }

    public (List<Row> Rows, Paging Paging) DeadLetters { get; private set; }

    public override async Task OnGetAsync()
    {
        Status = Caller.Can(Role.Admin, project: null) ? await ServiceStatus.ReadAsync(Database, Aborted) : null;
        await ReadAsync(async session =>
        {
            var projects = await session.ListAsync(
                ProjectLists.Projects, AdminLists.AdministeredBy(
                    Caller, session, "name"), ("limit", ListQuery.MaxLimit));
            Projects = [.. projects.Rows.OrderBy(project => project.Text("name"), NaturalOrder.Instance)];

            var tokens = AdminLists.AdministeredBy(Caller, session, "project");
            Tokens = await ReadPageAsync(session, AdminLists.Tokens with { Condition = "revoked_at IS NULL" }, tokens);
            var logs = AdminLists.AdministeredBy(Caller, session, "projects.name");
            FailedLogs = await ReadPageAsync(session, AdminLists.FailedLogs, logs);
            if (Status is not null)
            {
                DeadLetters = await ReadPageAsync(session, AdminLists.DeadLetters, new ListScope(ProjectId: 0));
            }
        });
    }

    public async Task OnPostCreateTokenAsync()
    {
        var fields = FormAsJson("name", "project", "role", "signing");
        await TryAsync(async () => Made = await TokenEndpoints.CreateAsync(fields, Caller, Database, Aborted));
        await OnGetAsync();
    }

    public Task<IActionResult> OnPostRevokeAsync() =>
        ChangeAsync("tokens", () => TokenEndpoints.RevokeAsync(Form["id"].ToString(), Caller, Database, Aborted));

    public Task<IActionResult> OnPostRetryAsync() => ChangeAsync("logs", () =>
    {
        var project = Form.RequiredText("project");
        Caller.Demand(Role.Admin, project);
        return LogEndpoints.Reparse(project, FormId("id"), Database, queue, Aborted);
    });

    public Task<IActionResult> OnPostReplayAsync() => ChangeAsync("dead_letters", async () =>
    {
        Caller.Demand(Role.Admin, project: null);
        if (await EventEndpoints.ReplayAsync(FormId("id"), Database, intake, Aborted) is EventSetAside letter)
        {
            throw ProblemException.BadRequest($"The message still cannot be understood: {letter.Cause}");
        }
    });

    public Task<IActionResult> OnPostDiscardAsync() => ChangeAsync("dead_letters", () =>
    {
        Caller.Demand(Role.Admin, project: null);
        return EventEndpoints.Discard(FormId("id"), Database, Aborted);
    });

    private async Task<(List<Row>, Paging)> ReadPageAsync(Session session, ListDefinition list, ListScope scope)
    {
        var paging = Paging.From(Query, RowsPerPage, list.Plural);
        var page = await session.ListAsync(list, scope, ("limit", paging.Size), ("offset", paging.Offset));
        return (page.Rows, paging with { Total = page.Total, Anchor = list.Plural });
    }

    private Task<IActionResult> ChangeAsync(string section, Func<Task> change) => SubmitAsync(change, $"{Links.Admin}#{section}");
}
