using Logherd.Features.Board;
using Logherd.Features.Pushes;
using Logherd.Web.Boards;
using Logherd.Web.Display;

namespace Logherd.Web.Pages;

internal sealed class PushesPage(PushQueries pushQueries) : BoardPage
{
    private const int PushesPerPage = 10;
    private const int CommitsShown = 5;

    public List<PushCard> Cards { get; } = [];

    public Paging Paging { get; private set; } = null!;

    public long Unclassified { get; private set; }

    public string? FirstUnclassified { get; private set; }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        await StartAsync(session);
        var board = new PushBoard(session, Project.Id, Filter);
        var paging = Paging.From(Query, PushesPerPage);
        var pushes = await board.ReadPushesAsync(paging.Size + 1, paging.Offset);
        Paging = paging with { Total = paging.Offset + pushes.Count };
        foreach (var push in pushes.Take(paging.Size))
        {
            Cards.Add(await ReadCardAsync(session, board, push));
        }

        Platforms = Cards.SelectMany(card => card.Jobs.Counts).Select(count => count.Platform);
        var unclassified = new UnclassifiedJobs(session, Project.Id);
        Unclassified = await unclassified.CountAsync();
        FirstUnclassified = await unclassified.FirstAsync();
    });

    private async Task<PushCard> ReadCardAsync(Session session, PushBoard board, BoardPush push)
    {
        var commits = await pushQueries.Commits(Project, push.Id).ReadAsync(CommitsShown, 0, Aborted);
        if (Filter.PushId is null)
        {
            return new PushCard(push, commits, await board.ReadJobsAsync(push.Id));
        }

        var paging = Paging.From(Query, PushBoard.MaxListed, "jobs");
        var jobs = await board.ReadJobPageAsync(push.Id, paging.Offset);
        return new PushCard(push, commits, jobs) { Paging = paging with { Total = jobs.Total } };
    }
}
