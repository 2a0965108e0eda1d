using System.Text.Json;
using Logherd.Access;
using Logherd.Store;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Web;

/// <summary>What every page has at hand. Pages read their input with <see cref="QueryInput"/>, as routes do.</summary>
internal abstract class SitePage : PageModel
{
    public Caller Caller => HttpContext.Caller();

    public Links Links => field ??= Links.For(HttpContext);

    public IQueryCollection Query => Request.Query;

    /// <summary>The fields of a posted form, in the shape that <see cref="QueryInput"/> reads.</summary>
    public IQueryCollection Form =>
        field ??= new QueryCollection(Request.HasFormContentType ? Request.Form.ToDictionary() : []);

    public Database Database => HttpContext.RequestServices.GetRequiredService<Database>();

    public CancellationToken Aborted => HttpContext.RequestAborted;

    [NonHandler]
    public override void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        // Razor would draw the page without having run any handler.
        if (context.HandlerMethod is null)
        {
            throw new RefusalException(
                StatusCodes.Status405MethodNotAllowed, $"This page does not take that {Request.Method}.");
        }
    }

    /// <summary>Some fields of the form, as the JSON body that the API's route would be given.</summary>
    protected JsonInput FormAsJson(params string[] names)
    {
        var fields = names.ToDictionary(name => name, name => Form.Text(name, maxLength: int.MaxValue));
        return new JsonInput(JsonSerializer.SerializeToElement(fields), Path: "");
    }

    protected long FormId(string name) =>
        Form.Whole(name, 1, long.MaxValue) ?? throw new InvalidFieldException(name, "is required");

    /// <summary>Makes a change. If its input is refused, returns the reason, to be shown with the form.</summary>
    protected async Task<string?> TryAsync(Func<Task> change)
    {
        try
        {
            await change();
            return null;
        }
        catch (RefusalException refusal)
        {
            Response.StatusCode = refusal.Status;
            return refusal.Message;
        }
    }

    protected Task<T> ReadAsync<T>(Func<Session, Task<T>> read) => Database.ReadAsync(read, Aborted);

    protected Task ReadAsync(Func<Session, Task> read) => ReadAsync(async session =>
    {
        await read(session);
        return true;
    });
}
