using Logherd.Features.Notifications;
using Logherd.Features.Projects;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>A project's notification rules, a form for each kind of target, and the delivery log.</summary>
internal sealed class NotificationsPage(
    ProjectRegistry projects, NotificationRules rules, DeliveryLog deliveries, PublicAddress address)
    : ProjectAdminPage(projects)
{
    private const int RowsPerPage = 25;

    public List<RuleSummary> Rules { get; private set; } = [];

    public Paged<LoggedDelivery> Deliveries { get; private set; } = null!;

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

    public static string Patterns(string[] patterns) => string.Join(", ", patterns.DefaultIfEmpty("all"));

    public override async Task OnGetAsync()
    {
        var paging = Paging.From(Query, RowsPerPage) with { Anchor = "deliveries" };
        Rules = await rules.List(Project.Name).TakeAsync(ListGrammar.MaxLimit, Aborted);
        Deliveries = await deliveries.List(Project.Name).ReadAsync(paging, Aborted);
    }

    public Task<IActionResult> OnPostAddAsync() =>
        ChangeAsync("rules", () => rules.AddAsync(Project.Name, ReadForm<RuleChange>(), Caller, Aborted));

    public Task<IActionResult> OnPostSwitchAsync() =>
        ChangeAsync("rules", () => rules.ChangeAsync(Project.Name, FormId("id"), ReadForm<RuleChange>(), Aborted));

    public Task<IActionResult> OnPostRemoveAsync() =>
        ChangeAsync("rules", () => rules.RemoveAsync(Project.Name, FormId("id"), Aborted));

    public Task<IActionResult> OnPostTestAsync() => ChangeAsync("deliveries", () =>
        deliveries.TestAsync(Project.Name, FormId("id"), Form.Text("test_to"), address.For(Request), Aborted));

    public Task<IActionResult> OnPostResendAsync() =>
        ChangeAsync("deliveries", () => deliveries.ResendAsync(Project.Name, FormId("id"), Aborted));

    private Task<IActionResult> ChangeAsync(string section, Func<Task> change) =>
        SubmitAsync(change, $"{Links.Settings}/notifications#{section}");
}
