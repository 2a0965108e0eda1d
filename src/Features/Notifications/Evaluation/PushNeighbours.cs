using Logherd.Features.Health;
using Logherd.Features.History;

namespace Logherd.Features.Notifications;

/// <summary>The pushes around one, in push order.</summary>
internal sealed class PushNeighbours(Session session, long projectId, PushHistory history, HistoryPush push)
{
    private const int MaxEarlier = 50;
    private const int MaxLater = 20;

    private Ancestry? _ancestry;

    /// <summary>
    /// The branch that the push is on. Null for the default branch, and for a push with a base and no branch.
    /// </summary>
    private string? OwnBranch => history.IsOnDefaultBranch(push) ? null : push.Branch;

    private bool IsOnABranch => history.IsOnDefaultBranch(push) || push.Branch is not null;

    /// <summary>What the push is judged against, nearest first: for a pull request, its base's ancestors.</summary>
    public async Task<List<HistoryPush>> BaselineAsync()
    {
        _ancestry ??= await Ancestry.FindAsync(session, projectId, history, push);
        return [.. Enumerable.Reverse(_ancestry.Earlier).Take(MaxEarlier)];
    }

    /// <summary>The earlier pushes of its own branch, nearest first, and then what that branch grew from.</summary>
    public async Task<List<HistoryPush>> EarlierAsync()
    {
        var own = OwnBranch is null ? [] : await history.BeforeAsync(push, OwnBranch, MaxEarlier);
        return [.. Enumerable.Reverse(own).Concat(await BaselineAsync()).DistinctBy(each => each.Id).Take(MaxEarlier)];
    }

    public async Task<bool> IsBranchTipAsync() =>
        !IsOnABranch || (await history.AfterAsync(push, OwnBranch, 1)).Count == 0;

    /// <summary>The later pushes whose verdicts or whose previous outcome may rest on this one.</summary>
    public async Task<IEnumerable<HistoryPush>> DependentsAsync()
    {
        var onItsBranch = IsOnABranch ? await history.AfterAsync(push, OwnBranch, MaxLater) : [];
        var onAnyBranch = history.IsOnDefaultBranch(push) ? await history.AnyAfterAsync(push, MaxLater) : [];
        return onItsBranch.UnionBy(onAnyBranch, each => each.Id);
    }
}
