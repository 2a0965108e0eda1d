using System.Text.Json;
using Logherd.Features.Projects;
using Logherd.Features.Retention;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

internal sealed class RetentionPage(ProjectRegistry projects, RetentionPolicies policies) : ProjectAdminPage(projects)
{
    public RetentionState State { get; private set; } = null!;

    /// <summary>What the rules in the form would remove, if that was asked.</summary>
    public RetentionReport? Preview { get; private set; }

    public override async Task OnGetAsync() => State = await policies.GetAsync(Project.Name, Aborted);

    public Task<IActionResult> OnPostAsync() =>
        SubmitAsync(() => policies.ChangeAsync(Project.Name, ReadChange(), Aborted), Links.With(("saved", "true")));

    public Task<IActionResult> OnPostRunAsync() =>
        SubmitAsync(() => policies.RequestRunAsync(Project.Name, Aborted), Links.With());

    public async Task OnPostPreviewAsync()
    {
        await OnGetAsync();
        await TryAsync(async () => Preview = await policies.PreviewAsync(Project.Name, ReadChange(), Aborted));
    }

    /// <summary>A form has no nested fields, so it names them as in <c>logs.days</c>.</summary>
    private RetentionChange ReadChange()
    {
        var fields = RetentionText.Rules(RetentionPolicy.KeepAll).ToDictionary(
            rule => rule.Name,
            object? (rule) => new { days = Form.Text($"{rule.Name}.days"), pushes = Form.Text($"{rule.Name}.pushes") });
        fields["grace_hours"] = Form.Text("grace_hours");
        return new JsonInput(JsonSerializer.SerializeToElement(fields), Path: "").Read<RetentionChange>();
    }
}
