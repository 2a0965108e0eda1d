using System.Text.Json;
using Logherd.Access;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web;

/// <summary>A page whose forms go to the API's own handlers. One that is refused comes back as it was filled in.</summary>
internal abstract class FormPage : ProjectPage
{
    /// <summary>Why the posted form was refused.</summary>
    public string? Rejection { get; private set; }

    public abstract Task OnGetAsync();

    /// <summary>What was typed into a form that was refused.</summary>
    public string? Typed(string name) => Rejection is null ? null : Form[name].ToString();

    /// <summary>Some fields of the posted form, as the JSON body that the API takes.</summary>
    protected JsonInput Body(params string[] names) =>
        JsonInput.Parse(JsonSerializer.SerializeToUtf8Bytes(names.ToDictionary(name => name, name => Form[name].ToString())));

    protected async Task<IActionResult> SubmitAsync(Func<Task> write, string next)
    {
        try
        {
            await write();
            return Redirect(next);
        }
        catch (InvalidFieldException refusal)
        {
            Rejection = refusal.Message;
            Response.StatusCode = StatusCodes.Status422UnprocessableEntity;
            await OnGetAsync();
            return Page();
        }
    }
}
