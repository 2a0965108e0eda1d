using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Logherd.Web.Site;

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
        HttpContext.Features.Set(project ?? throw ProblemException.NotFound($"There is no project '{name}'."));
        await base.OnPageHandlerExecutionAsync(context, next);
    }
}
