using System.Text;
using System.Text.Json;
using Logherd.Features.Projects;
using Logherd.Features.Rules;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class SettingsPage(ProjectRegistry projects, LogRules rules, PublicAddress address)
    : ProjectAdminPage(projects)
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

    public override async Task OnGetAsync() =>
        Rules = JsonSerializer.Serialize((await rules.GetAsync(Project, Aborted)).Rules, Indented);

    public Task<IActionResult> OnPostAsync() =>
        ChangeAsync(() => Projects.ChangeAsync(Project.Name, ReadForm<ProjectChange>(), Aborted));

    public Task<IActionResult> OnPostRulesAsync() => ChangeAsync(() =>
    {
        var typed = JsonInput.Parse(Encoding.UTF8.GetBytes(Form.Text("rules", int.MaxValue) ?? "[]"), "The text");
        return rules.ReplaceAsync(Project.Name, RulesInput.Read(typed), Aborted);
    });

    private Task<IActionResult> ChangeAsync(Func<Task> change) => SubmitAsync(change, Links.With(("saved", "true")));
}
