using Logherd.Access;
using Logherd.Query;
using Logherd.Store;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Logherd.Web;

/// <summary>A page below <c>/admin/projects/{project}</c>. Unlike the API's writes, its forms never make the project.</summary>
[PageAccess(AccessScope.Project, Role.Admin)]
internal abstract class ProjectAdminPage : SitePage
{
    public Project Project => HttpContext.Project();

    [NonHandler]
    public override async Task OnPageHandlerExecutionAsync(PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        var name = HttpContext.RouteText("project");
        var project = await ReadAsync(session => Project.FindAsync(session, name));
        HttpContext.Features.Set(project ?? throw RefusalException.NotFound($"There is no project '{name}'."));
        await base.OnPageHandlerExecutionAsync(context, next);
    }
}
