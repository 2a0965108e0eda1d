using Logherd.Features.Trends;

namespace Logherd.Web.Site;

internal static class ComputedLists
{
    /// <summary>Reads one of the API's computed lists, for the pushes that the page's own address chooses.</summary>
    /// <param name="context">The page's request.</param>
    /// <param name="session">Where to read.</param>
    /// <param name="open">Such as <see cref="FlakyList.OpenAsync"/>.</param>
    /// <param name="parameters">The list's filters and paging.</param>
    public static async Task<ListPage> ComputeAsync(
        this HttpContext context,
        Session session,
        Func<HttpContext, Session, Task<ComputedRows>> open,
        params (string Name, object? Value)[] parameters)
    {
        // The list takes its parameters out of the request, and the page still needs them for its links.
        var asked = context.Request.QueryString;
        var (list, scope) = await open(context, session);
        context.Request.QueryString = asked;
        return await session.ListAsync(list, scope, parameters);
    }
}
