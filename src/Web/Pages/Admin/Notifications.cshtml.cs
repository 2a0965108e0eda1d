using Logherd.Features.Notifications;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>A project's notification rules, a form for each kind of target, and the delivery log.</summary>
internal sealed class NotificationsPage(TargetPolicy policy, PublicAddress address) : ProjectAdminPage
{
    private const int RowsPerPage = 25;

    public List<Row> Rules { get; private set; } = [];

    public (List<Row> Rows, Paging Paging) Deliveries { get; private set; }

    /// <summary>The kind of target whose form is shown.</summary>
    public string Target => TargetKinds.Names.FirstOrDefault(kind => kind == Query["target"]) ?? TargetKinds.Mail;

    public static string Label(string target) => target switch
    {
        TargetKinds.Mail => "Mail",
        TargetKinds.Webhook => "Webhook",
        TargetKinds.Slack => "Slack",
        TargetKinds.GitHubStatus => "GitHub status",
        _ => "GitHub comment",
    };

    public static string Meaning(string occasion) => occasion switch
    {
        Occasions.Failing => "A push fails",
        Occasions.Passing => "A push passes",
        Occasions.Change => "A failure follows a pass, or the reverse",
        Occasions.Problem => "A failure follows a pass",
        Occasions.NewFailures => "A push has new failures",
        Occasions.MetricAlert => "A metric raises an alert",
        _ => "Every push",
    };

    public static string Patterns(Row rule, string field) =>
        string.Join(", ", rule.Json(field)!.Value.EnumerateArray().Select(item => item.ToString()).DefaultIfEmpty("all"));

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var scope = new ListScope(Project.Id);
        var paging = Paging.From(Query, RowsPerPage);
        var log = await session.ListAsync(NotificationLists.Deliveries, scope, ("limit", paging.Size), ("offset", paging.Offset));
        Rules = (await session.ListAsync(NotificationLists.Rules, scope, ("limit", ListQuery.MaxLimit))).Rows;
        Deliveries = (log.Rows, paging with { Total = log.Total, Anchor = "deliveries" });
    });

    public Task<IActionResult> OnPostAddAsync()
    {
        var input = new NotificationRuleInput(FormAsJson(NotificationRuleInput.Fields), policy);
        return ChangeAsync("rules", (session, project) =>
            new NotificationRuleWriter(session, project).AddAsync(input, Caller.Name));
    }

    public Task<IActionResult> OnPostSwitchAsync()
    {
        var input = new NotificationRuleInput(FormAsJson("enabled"), policy);
        return ChangeAsync("rules", (session, project) =>
            new NotificationRuleWriter(session, project).ChangeAsync(FormId("id"), input));
    }

    public Task<IActionResult> OnPostRemoveAsync() =>
        ChangeAsync("rules", (session, project) => new NotificationRuleWriter(session, project).RemoveAsync(FormId("id")));

    public Task<IActionResult> OnPostTestAsync() => ChangeAsync("deliveries", (session, project) =>
        new ManualDeliveries(session, project, policy).TestAsync(FormId("id"), Form.Text("test_to"), address.For(Request)));

    public Task<IActionResult> OnPostResendAsync() =>
        ChangeAsync("deliveries", (session, project) => new ManualDeliveries(session, project, policy).ResendAsync(FormId("id")));

    private Task<IActionResult> ChangeAsync<T>(string section, Func<Session, Project, Task<T>> change) => SubmitAsync(
        () => new ProjectWrite(Project.Name, HttpContext, Database).WriteAsync(change),
        $"{Links.Settings}/notifications#{section}");
}
