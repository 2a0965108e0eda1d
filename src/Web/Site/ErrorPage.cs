using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Logherd.Web.Site;

/// <summary>A refusal or a fault, told to a person.</summary>
internal sealed record ErrorPage(int Status, string Detail)
{
    public string Title => Status switch
    {
        StatusCodes.Status401Unauthorized => "Sign in to go on",
        StatusCodes.Status403Forbidden => "You may not do that",
        StatusCodes.Status404NotFound => "Not found",
        StatusCodes.Status503ServiceUnavailable => "Not available just now",
        >= StatusCodes.Status500InternalServerError => "Something went wrong",
        _ => "That did not work",
    };

    public bool SigningInMayHelp { get; private init; }

    public static Task WriteAsync(HttpContext context, string detail)
    {
        // The API's advice on headers is of no use in a browser.
        var advice = detail.IndexOf(" Send it as ", StringComparison.Ordinal);
        var status = context.Response.StatusCode;
        var mayBePrivate = context.GetRouteValue("project") is not null && context.Features.Get<Project>() is null;
        var page = new ErrorPage(status, advice < 0 ? detail : detail[..advice])
        {
            SigningInMayHelp = status is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden
                || (status is StatusCodes.Status404NotFound && mayBePrivate),
        };
        var view = new ViewResult
        {
            ViewName = "/Pages/Shared/Error.cshtml",
            ViewData = new ViewDataDictionary(
                new EmptyModelMetadataProvider(), new ModelStateDictionary())
            { Model = page },
        };
        return view.ExecuteResultAsync(new ActionContext(context, new RouteData(), new ActionDescriptor()));
    }
}
