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
    public IQueryCollection Form => field ??= new QueryCollection(Request.HasFormContentType ? Request.Form.ToDictionary() : []);

    public Database Database => HttpContext.RequestServices.GetRequiredService<Database>();

    public CancellationToken Aborted => HttpContext.RequestAborted;

    public override void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        // Razor would draw the page without having run any handler.
        if (context.HandlerMethod is null)
        {
            throw new RefusalException(StatusCodes.Status405MethodNotAllowed, $"This page does not take that {Request.Method}.");
        }
    }

    protected Task<T> ReadAsync<T>(Func<Session, Task<T>> read) => Database.ReadAsync(read, Aborted);

    protected Task ReadAsync(Func<Session, Task> read) => ReadAsync(async session =>
    {
        await read(session);
        return true;
    });
}
