using System.Globalization;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Web.Site;

/// <summary>
/// A page below <c>/projects/{project}</c>. Seeing it needs the read role, and posting to it the write role.
/// </summary>
[PageAccess(AccessScope.Project)]
internal abstract class ProjectPage : SitePage
{
    private const int DefaultQuarantineDays = 14;

    public Project Project => HttpContext.Project();

    public bool CanWrite => Caller.Can(Role.Write, Project.Name);

    public string DefaultQuarantineEnd =>
        HttpContext.RequestServices.GetRequiredService<TimeProvider>().GetUtcNow().AddDays(DefaultQuarantineDays)
            .ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    [NonHandler]
    public override void OnPageHandlerExecuting(PageHandlerExecutingContext context)
    {
        base.OnPageHandlerExecuting(context);
        if (!HttpMethods.IsGet(Request.Method) && !HttpMethods.IsHead(Request.Method))
        {
            Caller.Demand(Role.Write, Project.Name);
        }
    }
}
