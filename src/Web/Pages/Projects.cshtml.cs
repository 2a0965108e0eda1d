using Logherd.Access;
using Logherd.Query;

namespace Logherd.Web;

[PageAccess(AccessScope.Anyone)]
internal sealed class ProjectsPage : SitePage
{
    public List<Row> Projects { get; private set; } = [];

    public Task OnGetAsync() => ReadAsync(async session =>
    {
        Projects = (await session.ListAsync(ProjectLists.Projects, ProjectLists.ReadableBy(Caller, session))).Rows;
    });
}
