using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Boards;

/// <summary>What the pushes and the grid share: their filters, and the place in the events to follow on from.</summary>
internal abstract class BoardPage(BoardQueries board, EventStream events) : ProjectPage
{
    public static readonly string[] Statuses =
    [
        BoardFilter.AnyFailure, JobResults.TestFailed, JobResults.Busted, JobResults.Exception, JobResults.Success,
        JobStates.Running, JobStates.Pending, JobResults.Retry, JobResults.UserCancel, JobResults.Superseded,
    ];

    public BoardFilter Filter { get; protected set; } = new();

    public bool IsFiltered => Query.Keys.Any(name => name != "page");

    public List<string> Branches { get; private set; } = [];

    public IEnumerable<string?> Platforms { get; protected set; } = [];

    /// <summary>What the branch filter means when it is not set.</summary>
    public virtual string NoBranchLabel => "All";

    public LiveUpdates Live { get; private set; } = null!;

    protected BoardQueries Board => board;

    protected async Task StartAsync()
    {
        Live = await LiveUpdates.FromNowAsync(events, Links, Aborted);
        Filter = new BoardFilter
        {
            PushId = Query.Whole("push", 1, long.MaxValue),
            Branch = Query.Text("branch"),
            Author = Query.Text("author"),
            Job = Query.Text("job"),
            Status = Query.Text("result"),
            Platform = Query.Text("platform"),
            Tier = Query.Whole("tier", 0, int.MaxValue),
            OnlyUnclassified = Query.Flag("unclassified"),
        };
        var branches = await board.ListBranchesAsync(Project, Aborted);
        Branches = [.. branches.Append(Filter.Branch).OfType<string>().Distinct().Order(NaturalOrder.Instance)];
    }
}
