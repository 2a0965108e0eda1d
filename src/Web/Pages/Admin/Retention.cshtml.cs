using System.Text.Json;
using Logherd.Features.Retention;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class RetentionPage(RetentionRuns retention) : ProjectAdminPage
{
    public RetentionState State { get; private set; } = null!;

    /// <summary>What the rules in the form would remove, if that was asked.</summary>
    public RetentionReport? Preview { get; private set; }

    public override async Task OnGetAsync() => State = await RetentionEndpoints.Get(Project.Name, Database, Aborted);

    public Task<IActionResult> OnPostAsync() => SubmitAsync(
        () => RetentionEndpoints.ChangeAsync(Project.Name, ReadPolicy(), Database, Aborted), Links.With(("saved", "true")));

    public Task<IActionResult> OnPostRunAsync() =>
        SubmitAsync(() => RetentionEndpoints.Run(Project.Name, Database, Aborted), Links.With());

    public async Task OnPostPreviewAsync()
    {
        await OnGetAsync();
        await TryAsync(
            async () => Preview = await RetentionEndpoints.PreviewAsync(Project.Name, ReadPolicy(), Database, retention, Aborted));
    }

    private JsonInput ReadPolicy()
    {
        var fields = RetentionText.Rules(RetentionPolicy.KeepAll).ToDictionary(
            rule => rule.Name,
            object? (rule) => new { days = Form.Text($"{rule.Name}.days"), pushes = Form.Text($"{rule.Name}.pushes") });
        fields["grace_hours"] = Form.Text("grace_hours");
        return new JsonInput(JsonSerializer.SerializeToElement(fields), Path: "");
    }
}
