using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Web.Boards;
using Logherd.Web.Display;

namespace Logherd.Web.Pages;

/// <summary>Jobs by pushes along one branch, so that a failure can be seen to begin.</summary>
internal sealed class GridPage(BoardQueries board, EventStream events, JobGrid grid) : BoardPage(board, events)
{
    private const int PushesPerPage = 20;
    private const int RowsPerPage = 100;

    /// <summary>Pushes that are read but not shown, to tell whether a failure in the last columns is new.</summary>
    private const int PushesBeyond = 5;

    private List<BoardPush> _pushes = [];
    private ILookup<(JobKind Kind, long PushId), BoardJob> _runs = null!;

    public override string NoBranchLabel => "Default branch";

    /// <summary>Newest first.</summary>
    public List<BoardPush> Columns { get; private set; } = [];

    /// <summary>Those with a failure first.</summary>
    public List<JobKind> Rows { get; private set; } = [];

    public Paging PushPaging { get; private set; } = null!;

    public Paging RowPaging { get; private set; } = null!;

    public override async Task OnGetAsync()
    {
        await StartAsync();
        await ReadColumnsAsync();

        var kinds = await grid.ListKindsAsync(Columns, Filter, Aborted);
        var ordered = kinds
            .OrderByDescending(row => row.HasFailed)
            .ThenBy(row => Show.Platform(row.Kind.Platform, row.Kind.Options), NaturalOrder.Instance)
            .ThenBy(row => row.Kind.Name, NaturalOrder.Instance)
            .Select(row => row.Kind);
        RowPaging = Paging.From(Query, RowsPerPage, "rows") with { Total = kinds.Count };
        Rows = [.. RowPaging.Slice(ordered)];
        Platforms = kinds.Select(row => row.Kind.Platform);
        _runs = await grid.ListRunsAsync(_pushes, Rows, Aborted);
    }

    public IEnumerable<BoardJob> RunsOf(JobKind kind, BoardPush push) => _runs[(kind, push.Id)];

    /// <summary>An unexplained failure that no rerun has passed, of a job that passed when it last ran.</summary>
    public bool IsNew(BoardJob job)
    {
        var runsByPush = _pushes
            .SkipWhile(push => push.Id != job.PushId)
            .Select(push => RunsOf(JobKind.Of(job), push))
            .Where(runs => runs.Any(run => run.HasFailed || Passed(run)));
        return job is { HasFailed: true, IsClassified: false }
            && runsByPush.Take(2).ToList() is [var here, var before]
            && !here.Any(Passed)
            && before.Any(Passed);

        static bool Passed(BoardJob run) => run.Status == JobResults.Success;
    }

    private async Task ReadColumnsAsync()
    {
        if (Filter.Branch is null)
        {
            Filter = await Board.OnOneBranchAsync(Project, Filter, Aborted);
        }

        // A push stays even if the filter chooses none of its jobs, or a failure would seem to follow the wrong one.
        var branch = new BoardFilter { Branch = Filter.Branch, IsDefaultBranch = Filter.IsDefaultBranch };
        var paging = Paging.From(Query, PushesPerPage);
        _pushes = await Board.ListPushesAsync(Project, branch, paging.Size + PushesBeyond, paging.Offset, Aborted);
        PushPaging = paging with { Total = paging.Offset + _pushes.Count };
        Columns = [.. _pushes.Take(paging.Size).Where(IsByChosenAuthor)];
    }

    private bool IsByChosenAuthor(BoardPush push) =>
        Filter.Author is null || push.Author?.Contains(Filter.Author, StringComparison.OrdinalIgnoreCase) == true;
}
