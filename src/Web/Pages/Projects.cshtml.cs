using Logherd.Features.Board;
using Logherd.Features.Projects;
using Logherd.Web.Boards;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <param name="Project">The project.</param>
/// <param name="Pushes">Its latest pushes, newest first, each with its statuses, the most alarming first.</param>
/// <param name="Unclassified">How many of its failed jobs nobody has explained.</param>
internal sealed record ProjectState(
    Project Project,
    List<(BoardPush Push, List<KeyValuePair<string, long>> Statuses)> Pushes,
    long Unclassified);

[PageAccess(AccessScope.Anyone)]
internal sealed class ProjectsPage : SitePage
{
    private const int ProjectsPerPage = 30;
    private const int PushesShown = 10;

    public List<ProjectState> Projects { get; } = [];

    public Paging Paging { get; private set; } = null!;

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var readable = await session.ListAsync(
            ProjectLists.Projects,
            ProjectLists.ReadableBy(Caller, session),
            ("field", "name"),
            ("limit", ListQuery.MaxLimit));
        Paging = Paging.From(Query, ProjectsPerPage) with { Total = readable.Rows.Count };
        foreach (var name in Paging.Slice(readable.Rows.Select(row => row.Text("name")!).Order(NaturalOrder.Instance)))
        {
            if (await Project.FindAsync(session, name) is { } project)
            {
                Projects.Add(await ReadStateAsync(session, project));
            }
        }
    });

    private static async Task<ProjectState> ReadStateAsync(Session session, Project project)
    {
        var board = new PushBoard(session, project.Id, new BoardFilter());
        var state = new ProjectState(project, [], await new UnclassifiedJobs(session, project.Id).CountAsync());
        foreach (var push in await board.ReadPushesAsync(PushesShown))
        {
            state.Pushes.Add((push, [.. PushCard.Summarize(await board.CountAsync(push.Id))]));
        }

        return state;
    }
}
