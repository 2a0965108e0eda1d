using System.Globalization;
using System.Text.Json;
using Logherd.Access;
using Logherd.Ingest;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web;

[PageAccess(AccessScope.Project, Role.Admin)]
internal sealed class RetentionPage(Retention retention) : SitePage
{
    public string Name => (string)HttpContext.GetRouteValue("project")!;

    public RetentionState State { get; private set; } = null!;

    /// <summary>What the rules in the form would remove, if that was asked.</summary>
    public RetentionReport? Preview { get; private set; }

    /// <summary>Why the form that was just sent was refused.</summary>
    public string? Problem { get; private set; }

    /// <summary>What was typed into a form that has come back, or else what is stored.</summary>
    public string? Typed(string field, long? stored) =>
        Form.ContainsKey(field) ? Form[field].ToString() : stored?.ToString(CultureInfo.InvariantCulture);

    public async Task OnGetAsync() => State = await RetentionEndpoints.Get(Name, Database, Aborted);

    public Task<IActionResult> OnPostAsync() =>
        ChangeAsync(() => RetentionEndpoints.ChangeAsync(Name, ReadPolicy(), Database, Aborted), saved: "true");

    public Task<IActionResult> OnPostRunAsync() => ChangeAsync(() => RetentionEndpoints.Run(Name, Database, Aborted), saved: null);

    public async Task OnPostPreviewAsync()
    {
        await OnGetAsync();
        Problem = await TryAsync(
            async () => Preview = await RetentionEndpoints.PreviewAsync(Name, ReadPolicy(), Database, retention, Aborted));
    }

    private JsonInput ReadPolicy()
    {
        var fields = RetentionText.Rules(RetentionPolicy.KeepAll).ToDictionary(
            rule => rule.Name,
            object? (rule) => new { days = Form.Text($"{rule.Name}.days"), pushes = Form.Text($"{rule.Name}.pushes") });
        fields["grace_hours"] = Form.Text("grace_hours");
        return new JsonInput(JsonSerializer.SerializeToElement(fields), Path: "");
    }

    private async Task<IActionResult> ChangeAsync(Func<Task> change, string? saved)
    {
        await OnGetAsync();
        Problem = await TryAsync(change);
        return Problem is null ? Redirect(Links.With(("handler", null), ("saved", saved))) : Page();
    }
}
