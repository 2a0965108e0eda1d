using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Features.Health;
using Logherd.Features.Pushes;
using Logherd.Web.Boards;
using Logherd.Web.Display;

namespace Logherd.Web.Pages;

internal sealed class PushesPage(
    BoardQueries board, EventStream events, PushQueries pushQueries, HealthQueries health,
    UnclassifiedJobs unclassified)
    : BoardPage(board, events)
{
    private const int PushesPerPage = 10;
    private const int CommitsShown = 5;

    public List<PushCard> Cards { get; } = [];

    public Paging Paging { get; private set; } = null!;

    public long Unclassified { get; private set; }

    public string? FirstUnclassified { get; private set; }

    public override async Task OnGetAsync()
    {
        await StartAsync();
        var paging = Paging.From(Query, PushesPerPage);
        var pushes = await Board.ListPushesAsync(Project, Filter, paging.Size + 1, paging.Offset, Aborted);
        Paging = paging with { Total = paging.Offset + pushes.Count };
        foreach (var push in pushes.Take(paging.Size))
        {
            var report = await health.GetBriefAsync(Project, push.Id, Aborted);
            Cards.Add(await ReadCardAsync(push) with { Outcome = report.Outcome });
        }

        Platforms = Cards.SelectMany(card => card.Jobs.Counts).Select(count => count.Platform);
        Unclassified = await unclassified.CountAsync(Project, Aborted);
        FirstUnclassified = await unclassified.FirstAsync(Project, Aborted);
    }

    private async Task<PushCard> ReadCardAsync(BoardPush push)
    {
        var commits = await pushQueries.Commits(Project, push.Id).ReadAsync(CommitsShown, offset: 0, Aborted);
        if (Filter.PushId is null)
        {
            return new PushCard(push, commits, await Board.SummarizeJobsAsync(push, Filter, Aborted));
        }

        var paging = Paging.From(Query, BoardQueries.MaxListed, "jobs");
        var jobs = await Board.ListJobsAsync(push, Filter, paging.Offset, Aborted);
        return new PushCard(push, commits, jobs) { Paging = paging with { Total = jobs.Total } };
    }
}
