using System.Text;
using System.Text.Json;
using Logherd.Access;
using Logherd.Ingest;
using Logherd.Store;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web;

[PageAccess(AccessScope.Project, Role.Admin)]
internal sealed class SettingsPage(PublicAddress address) : SitePage
{
    private static readonly JsonSerializerOptions Indented = new(Json.Options) { WriteIndented = true };

    public Project Project { get; private set; } = null!;

    public string Rules { get; private set; } = "";

    /// <summary>Why the form that was just sent was refused.</summary>
    public string? Problem { get; private set; }

    public string BadgeMarkdown
    {
        get
        {
            var links = Links.In(Name) with { Root = address.For(Request) };
            return $"[![Build status]({links.Badge()})]({links.Pushes})";
        }
    }

    private string Name => (string)HttpContext.GetRouteValue("project")!;

    /// <summary>What was typed into a form that has been refused, or else what is stored.</summary>
    public string? Typed(string field, string? stored) => Form.ContainsKey(field) ? Form[field].ToString() : stored;

    public Task OnGetAsync() => ReadAsync(async session =>
    {
        Project = await Project.FindAsync(session, Name)
            ?? throw RefusalException.NotFound($"There is no project '{Name}'.");
        var stored = await StoredRules.FindAsync(session, Project.Id);
        Rules = JsonSerializer.Serialize(JsonElement.Parse(stored.Rules), Indented);
    });

    public Task<IActionResult> OnPostAsync() => ChangeAsync(() =>
        ProjectEndpoints.ChangeAsync(Name, FormAsJson("private", "revision_url", "bug_url"), Database, Aborted));

    public Task<IActionResult> OnPostRulesAsync() => ChangeAsync(() =>
    {
        var rules = JsonInput.Parse(Encoding.UTF8.GetBytes(Form.Text("rules", int.MaxValue) ?? "[]"), "The text");
        return RuleEndpoints.ReplaceAsync(Name, rules, Database, Aborted);
    });

    private async Task<IActionResult> ChangeAsync(Func<Task> change)
    {
        await OnGetAsync();
        Problem = await TryAsync(change);
        return Problem is null ? Redirect(Links.With(("handler", null), ("saved", "true"))) : Page();
    }
}
