using System.Security.Claims;
using Logherd.Web.SignIn;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Logherd.Web.Site;

/// <summary>Gives pages their security headers and their errors as pages, and says who is signed in.</summary>
internal sealed class PageMiddleware(RequestDelegate next, Visitors visitors)
{
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        + "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public async Task InvokeAsync(HttpContext context)
    {
        var isPage = context.GetEndpoint()?.Metadata.GetMetadata<PageActionDescriptor>() is not null;
        if (isPage || IsLostBrowser(context))
        {
            context.Features.Set<ProblemPage>(ErrorPage.WriteAsync);
            context.Response.OnStarting(AddHeaders, context.Response);
        }

        // Any site can make a browser send its cookie, so it counts for a write only where antiforgery is checked.
        var isRead = HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method);
        if ((isPage || isRead) && await visitors.FindAsync(context) is { } caller)
        {
            context.Features.Set(new BrowserUser(caller));

            // This ties a form to the user who was given it.
            context.User = new ClaimsPrincipal(
                new ClaimsIdentity([new Claim(ClaimTypes.Name, caller.Tokens[0].Id)], "logherd"));
        }

        await next(context);
        if (isPage && context.Response is { HasStarted: false, StatusCode: StatusCodes.Status400BadRequest })
        {
            throw ProblemException.BadRequest(
                "The form is out of date, or came from another site. Go back, reload and try again.");
        }
    }

    private static bool IsLostBrowser(HttpContext context) =>
        context.GetEndpoint() is null
        && !context.Request.Path.StartsWithSegments("/api")
        && context.Request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);

    private static Task AddHeaders(object response)
    {
        var headers = ((HttpResponse)response).Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        headers.CacheControl = "no-cache, no-store";
        return Task.CompletedTask;
    }
}
