using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web;

/// <summary>
/// A page whose forms go to the API's own handlers. One that is refused comes back as it was filled in.
/// </summary>
internal abstract class FormPage : ProjectPage
{
    /// <summary>Why the posted form was refused.</summary>
    public string? Rejection { get; private set; }

    public abstract Task OnGetAsync();

    /// <summary>What was typed into a form that was refused.</summary>
    public string? Typed(string name) => Rejection is null ? null : Form[name].ToString();

    protected async Task<IActionResult> SubmitAsync(Func<Task> write, string next)
    {
        Rejection = await TryAsync(write);
        if (Rejection is null)
        {
            return Redirect(next);
        }

        await OnGetAsync();
        return Page();
    }
}
