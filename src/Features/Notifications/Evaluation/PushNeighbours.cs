using Logherd.Query;
using Logherd.Store;

namespace Logherd.Consumers;

/// <summary>The pushes around one, in push order.</summary>
internal sealed class PushNeighbours(Session session, long projectId, PushLines lines, LinePush push)
{
    private const int MostEarlier = 50;
    private const int MostLater = 20;

    private Ancestry? _ancestry;

    /// <summary>The line that the push is on. Null for the main line, and for a push with a base and no branch.</summary>
    private string? OwnBranch => lines.IsMain(push) ? null : push.Branch;

    private bool IsOnALine => lines.IsMain(push) || push.Branch is not null;

    /// <summary>What the push is judged against, nearest first: for a pull request, its base's line.</summary>
    public async Task<List<LinePush>> BaselineAsync()
    {
        _ancestry ??= await Ancestry.FindAsync(session, projectId, lines, push);
        return [.. Enumerable.Reverse(_ancestry.Earlier).Take(MostEarlier)];
    }

    /// <summary>The earlier pushes of its own branch, nearest first, and then what that branch grew from.</summary>
    public async Task<List<LinePush>> EarlierAsync()
    {
        var own = OwnBranch is null ? [] : await lines.BeforeAsync(push, OwnBranch, MostEarlier);
        return [.. Enumerable.Reverse(own).Concat(await BaselineAsync()).DistinctBy(each => each.Id).Take(MostEarlier)];
    }

    public async Task<bool> IsNewestOfItsLineAsync() => !IsOnALine || (await lines.AfterAsync(push, OwnBranch, 1)).Count == 0;

    /// <summary>The later pushes whose verdicts or whose previous outcome may rest on this one.</summary>
    public async Task<IEnumerable<LinePush>> DependentsAsync()
    {
        var onItsLine = IsOnALine ? await lines.AfterAsync(push, OwnBranch, MostLater) : [];
        var ofAnyLine = lines.IsMain(push) ? await lines.AnyAfterAsync(push, MostLater) : [];
        return onItsLine.UnionBy(ofAnyLine, each => each.Id);
    }
}
