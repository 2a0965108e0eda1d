using Logherd.Features.Projects;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Logherd.Web.Site;

/// <summary>
/// A page below <c>/admin/projects/{project}</c>. Unlike the API's writes, its forms never make the project.
/// </summary>
[PageAccess(AccessScope.Project, Role.Admin)]
internal abstract class ProjectAdminPage(ProjectRegistry projects) : SitePage
{
    public Project Project => HttpContext.Project();

    protected ProjectRegistry Projects => projects;

    [NonHandler]
    public override async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context, PageHandlerExecutionDelegate next)
    {
        HttpContext.Features.Set(await projects.RequireAsync((string)RouteData.Values["project"]!, Aborted));
        await base.OnPageHandlerExecutionAsync(context, next);
    }
}
