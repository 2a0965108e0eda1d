using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Logherd.Web.Site;

/// <summary>What every page has at hand. Pages read their input with <see cref="QueryInput"/>, as routes do.</summary>
internal abstract class SitePage : PageModel
{
    public Caller Caller => HttpContext.Caller();

    public Links Links => field ??= Links.For(HttpContext);

    public IQueryCollection Query => Request.Query;

    /// <summary>The fields of a posted form, in the shape that <see cref="QueryInput"/> reads.</summary>
    public IQueryCollection Form =>
        field ??= new QueryCollection(Request.HasFormContentType ? Request.Form.ToDictionary() : []);

    public CancellationToken Aborted => HttpContext.RequestAborted;

    /// <summary>Why the form that was just sent was refused.</summary>
    public string? Problem { get; protected set; }

    public abstract Task OnGetAsync();

    /// <summary>What was typed into a form that has come back, or else what is stored.</summary>
    public string? Typed(string field, string? stored = null) => Form.ContainsKey(field) ? Form[field].ToString() : stored;

    [NonHandler]
    public override void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        // Razor would draw the page without having run any handler.
        if (context.HandlerMethod is null)
        {
            throw new ProblemException(
                StatusCodes.Status405MethodNotAllowed, $"This page does not take that {Request.Method}.");
        }
    }

    /// <summary>The form as the record that the API's route reads from its body.</summary>
    protected T ReadForm<T>() => Form.Read<T>(maxLength: int.MaxValue);

    protected long FormId(string name) =>
        Form.Whole(name, 1, long.MaxValue) ?? throw new InvalidFieldException(name, "is required");

    /// <summary>Makes a change and goes on to an address. A form that is refused comes back as it was filled in.</summary>
    protected async Task<IActionResult> SubmitAsync(Func<Task> change, string next)
    {
        await TryAsync(change);
        if (Problem is null)
        {
            return Redirect(next);
        }

        await OnGetAsync();
        return Page();
    }

    /// <summary>A refusal becomes the page's <see cref="Problem"/>, where otherwise it would be an error page.</summary>
    protected async Task TryAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (ProblemException refusal)
        {
            Response.StatusCode = refusal.Status;
            Problem = refusal.Message;
        }
    }
}
