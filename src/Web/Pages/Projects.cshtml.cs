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
internal sealed class ProjectsPage(
    ProjectRegistry projects, BoardQueries board, UnclassifiedJobs unclassified) : SitePage
{
    private const int ProjectsPerPage = 30;
    private const int PushesShown = 10;

    public List<ProjectState> Projects { get; } = [];

    public Paging Paging { get; private set; } = null!;

    public override async Task OnGetAsync()
    {
        var page = await projects.ReadableBy(Caller)
            .ReadNaturallyAsync(project => project.Name, Paging.From(Query, ProjectsPerPage), Aborted);
        Paging = page.Paging;
        foreach (var project in page.Rows)
        {
            Projects.Add(await ReadStateAsync(project.ToProject()));
        }
    }

    private async Task<ProjectState> ReadStateAsync(Project project)
    {
        var all = new BoardFilter();
        var state = new ProjectState(project, [], await unclassified.CountAsync(project, Aborted));
        foreach (var push in await board.ListPushesAsync(project, all, PushesShown, offset: 0, Aborted))
        {
            state.Pushes.Add((push, [.. PushCard.Summarize(await board.CountJobsAsync(push, all, Aborted))]));
        }

        return state;
    }
}
