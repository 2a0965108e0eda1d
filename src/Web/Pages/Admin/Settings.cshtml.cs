using System.Text;
using System.Text.Json;
using Logherd.Features.Projects;
using Logherd.Ingest.Rules;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class SettingsPage(ProjectRegistry projects, PublicAddress address) : ProjectAdminPage
{
    private static readonly JsonSerializerOptions Indented = new(Json.Options) { WriteIndented = true };

    public string Rules { get; private set; } = "";

    public string BadgeMarkdown
    {
        get
        {
            var links = Links with { Root = address.For(Request) };
            return $"[![Build status]({links.Badge()})]({links.Pushes})";
        }
    }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var stored = await StoredRules.FindAsync(session, Project.Id);
        Rules = JsonSerializer.Serialize(JsonElement.Parse(stored.Rules), Indented);
    });

    public Task<IActionResult> OnPostAsync() => ChangeAsync(() =>
        projects.ChangeAsync(Project.Name, ReadForm<ProjectChange>(), Aborted));

    public Task<IActionResult> OnPostRulesAsync() => ChangeAsync(() =>
    {
        var rules = JsonInput.Parse(Encoding.UTF8.GetBytes(Form.Text("rules", int.MaxValue) ?? "[]"), "The text");
        return RuleEndpoints.ReplaceAsync(Project.Name, rules, Database, Aborted);
    });

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.With(("saved", "true")));
}
