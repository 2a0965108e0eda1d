using Logherd.Features.Triage;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class IssuesPage : ProjectPage
{
    private const int PageSize = 50;
    private const int ShownChanges = 20;

    public Paging Paging { get => field ??= Paging.From(Query, PageSize); private set; }

    public List<Row> Issues { get; private set; } = [];

    public List<Row> Quarantines { get; private set; } = [];

    public List<Row> Changes { get; private set; } = [];

    /// <summary>The form that was refused, or that another page sent the user to: "issue" or "quarantine".</summary>
    public string? OpenForm => Problem is null ? Query.Text("add") : Query.Text("handler");

    public string? ValueOf(string form, string name) => form == OpenForm ? Typed(name, Query[name]) : null;

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var issues = await session.ListAsync(
            TriageLists.KnownIssues,
            WholeProject,
            ("summary__contains", Query.Text("q")),
            ("limit", PageSize),
            ("offset", Paging.Offset));
        Issues = issues.Rows;
        Paging = Paging with { Total = issues.Total };

        var atPresent = WholeProject with { Parameters = new { session.Now } };
        var quarantines = await session.ListAsync(
            TriageLists.Quarantines, atPresent, ("active", true), ("order", "ends_at"), ("limit", ListQuery.MaxLimit));
        var changes = await session.ListAsync(
            TriageLists.Changes,
            WholeProject,
            ("kind", "known_issue"),
            ("kind", "quarantine"),
            ("limit", ShownChanges));
        (Quarantines, Changes) = (quarantines.Rows, changes.Rows);
    });

    public Task<IActionResult> OnPostIssueAsync() => SubmitAsync(
        () => KnownIssueEndpoints.AddAsync(FormAsJson(IssuePage.Fields), HttpContext, Database), Links.Page("issues"));

    public Task<IActionResult> OnPostQuarantineAsync() => SubmitAsync(
        () => QuarantineEndpoints.AddAsync(
            FormAsJson("test", "platform", "owner", "reason", "ends_at"), HttpContext, Database),
        Links.Page("issues"));

    public Task<IActionResult> OnPostLiftAsync() => SubmitAsync(
        () => QuarantineEndpoints.Lift(FormId("id"), HttpContext, Database), Links.Page("issues"));
}
