using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class IssuesPage(KnownIssues issues, Quarantines quarantines, TriageHistory history) : ProjectPage
{
    private const int PageSize = 50;
    private const int ShownChanges = 20;

    public Paged<KnownIssue> Issues { get; private set; } = null!;

    public List<Quarantine> ActiveQuarantines { get; private set; } = [];

    public List<TriageChange> Changes { get; private set; } = [];

    /// <summary>The form that was refused, or that another page sent the user to: "issue" or "quarantine".</summary>
    public string? OpenForm => Problem is null ? Query.Text("add") : Query.Text("handler");

    public static IEnumerable<(string Words, string Value)> RuleOf(KnownIssue issue)
    {
        (string Words, string? Value)[] parts =
            [("test is", issue.Test), ("message contains", issue.Message), ("message matches", issue.MessageRegex)];
        return parts.Where(part => part.Value is not null).Select(part => (part.Words, part.Value!));
    }

    public string? ValueOf(string form, string name) => form == OpenForm ? Typed(name, Query[name]) : null;

    public override async Task OnGetAsync()
    {
        Issues = await issues.List(Project)
            .Where(issue => issue.Summary, FilterOperator.Contains, [Query.Text("q")])
            .ReadAsync(Paging.From(Query, PageSize), Aborted);
        ActiveQuarantines = await quarantines.List(Project)
            .Where(quarantine => quarantine.Active, true)
            .OrderBy(quarantine => quarantine.EndsAt)
            .TakeAsync(ListGrammar.MaxLimit, Aborted);
        Changes = await history.List(Project)
            .Where(change => change.Kind, KnownIssues.Kind, Quarantines.Kind)
            .TakeAsync(ShownChanges, Aborted);
    }

    public Task<IActionResult> OnPostIssueAsync() =>
        ChangeAsync(() => issues.AddAsync(Project.Name, ReadForm<KnownIssueChange>(), Caller, Aborted));

    public Task<IActionResult> OnPostQuarantineAsync() =>
        ChangeAsync(() => quarantines.AddAsync(Project.Name, ReadForm<NewQuarantine>(), Caller, Aborted));

    public Task<IActionResult> OnPostLiftAsync() =>
        ChangeAsync(() => quarantines.LiftAsync(Project.Name, FormId("id"), Caller, Aborted));

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.Page("issues"));
}
