using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Health;

/// <summary>
/// Finds, in the commit graph, what a push's tested code stands on: for a merge its base parent, for a branch its fork
/// point, and for an entry of a merge queue the branch below the queue. Without the graph, <see cref="Ancestry"/> goes
/// by time.
/// </summary>
internal sealed class BaseFinder(Session session, long projectId, PushHistory history, HistoryPush push)
{
    private const int MaxCommits = 500;

    private readonly CommitGraph _graph = new(session, projectId);
    private readonly string? _queueTarget = MergeQueue.TargetOf(push.Branch);

    /// <param name="code">What was tested.</param>
    /// <param name="hasMerges">The push's own <c>base</c> then came with a merge, and is no fork point.</param>
    public async Task<Ancestry> FindAsync(TestedCode code, bool hasMerges)
    {
        if (code.Merge is { } merge)
        {
            return await OfMergeAsync(merge);
        }

        if (!code.IsDescribed || (push.Base is not null && push.Base == push.Branch))
        {
            return await ByTimeAsync();
        }

        if (history.IsOnDefaultBranch(push))
        {
            return push.Base is null ? await OfDefaultBranchAsync() : await ByTimeAsync();
        }

        return await OfBranchAsync(code, hasMerges);
    }

    private Task<Ancestry> ByTimeAsync() => Ancestry.FindAsync(session, projectId, history, push);

    private async Task<Ancestry> OfMergeAsync(string merge)
    {
        var commit = (await _graph.FindAsync(merge))?.BaseParent;
        if (commit is null)
        {
            return await GuessAsync() with { Inheritance = Inheritance.Never };
        }

        // In a merge train the parent is the merge of the entry ahead, until that one lands.
        for (var step = 0; step < MaxCommits && await FindPushAsync(commit) is null; step++)
        {
            if ((await _graph.FindAsync(commit))?.BaseParent is not { } below)
            {
                break;
            }

            commit = below;
        }

        return await OnCommitAsync(commit);
    }

    /// <summary>Commits of one second can arrive in either order, so the graph has the first word.</summary>
    private async Task<Ancestry> OfDefaultBranchAsync()
    {
        foreach (var commit in await FirstParentsAsync(
            push.Revision, until: async each => await FindOnAsync(null, each) is not null))
        {
            if (await FindOnAsync(null, commit) is { } parent
                && (await ImportedCommits.FindUnrunAsync(session, [parent.Id])).Count == 0)
            {
                return await Ancestry.OnAsync(session, history, push, parent) with { IsBranch = false, SinceBase = [] };
            }
        }

        return await ByTimeAsync();
    }

    private async Task<Ancestry> OfBranchAsync(TestedCode code, bool hasMerges)
    {
        var hasGraph = await _graph.FindAsync(push.Revision) is not null;
        var namesCommit = push.Base is not null && _queueTarget is null && !hasMerges
            && !await NamesBranchAsync(push.Base);

        // The base that comes with a pull request is its target's tip, so there the graph has the first word.
        if (namesCommit && code.ForkPoint is null && push.PullRequest is null)
        {
            return await OnCommitAsync(push.Base!);
        }

        var target = _queueTarget
            ?? (push.Base is not null && await history.HasBranchAsync(push.Base) ? push.Base : null);
        var walk = await WalkAsync(target, code.ForkPoint);
        if (await ChooseForkPointAsync(walk, code.ForkPoint) is { } forkPoint)
        {
            return await OnCommitAsync(forkPoint) with { Between = _queueTarget is null ? [] : walk.Passed };
        }

        if (namesCommit)
        {
            return await OnCommitAsync(push.Base!);
        }

        var isGuess = hasGraph || _queueTarget is not null;
        return await GuessAsync() with { Inheritance = isGuess ? Inheritance.Never : Inheritance.FromBaselineOnly };
    }

    private async Task<bool> NamesBranchAsync(string name) =>
        !Revisions.IsCommitId(name) && await FindPushAsync(name) is null;

    /// <summary>Follows parents until each path is on the target or the default branch, or is lost.</summary>
    private async Task<Walk> WalkAsync(string? target, string? forkPoint)
    {
        var walk = new Walk();
        var waiting = new Queue<string>([push.Revision]);
        while (waiting.TryDequeue(out var commit))
        {
            var parents = walk.Seen.Count < MaxCommits ? (await _graph.FindAsync(commit))?.Parents : null;
            walk.IsLost |= parents is null;

            // The other parent of a queue's entry is its pull request.
            foreach (var parent in (parents ?? []).Take(_queueTarget is null ? int.MaxValue : 1).Where(walk.Seen.Add))
            {
                var found = await FindPushAsync(parent);
                if (found is not null && IsOn(target, found))
                {
                    walk.Reached.Add(found);
                }
                else if (parent != forkPoint)
                {
                    walk.Passed.InsertRange(0, found is null ? [] : [found]);
                    waiting.Enqueue(parent);
                }
            }
        }

        return walk;
    }

    /// <summary>
    /// The checkout's word stands, unless its copy of the target was stale and the graph shows a later commit.
    /// </summary>
    private async Task<string?> ChooseForkPointAsync(Walk walk, string? told)
    {
        var newest = walk.Reached.MaxBy(each => each.Place);
        if (told is not null && told != push.Revision)
        {
            var wasStale = newest is not null && !walk.IsLost && !walk.Seen.Contains(told);
            return wasStale ? newest!.Revision : told;
        }

        return newest is null || walk.IsLost ? null : await FindUnreportedForkAsync(walk, newest) ?? newest.Revision;
    }

    /// <summary>
    /// The walk may have passed commits of the target that nothing ran on. The target's next push shows them.
    /// </summary>
    private async Task<string?> FindUnreportedForkAsync(Walk walk, HistoryPush reached)
    {
        var next = (await history.AfterAsync(reached, reached.Branch, 1)).FirstOrDefault();
        var below = next is null
            ? []
            : await FirstParentsAsync(next.Revision, each => Task.FromResult(walk.Seen.Contains(each)));
        return below is [.., var last] && walk.Seen.Contains(last) && await FindPushAsync(last) is null ? last : null;
    }

    private async Task<List<string>> FirstParentsAsync(string commit, Func<string, Task<bool>> until)
    {
        var line = new List<string>();
        while (line.Count < MaxCommits
            && await _graph.FindFirstParentAsync(line.LastOrDefault() ?? commit) is { } parent)
        {
            line.Add(parent);
            if (await until(parent))
            {
                break;
            }
        }

        return line;
    }

    private async Task<Ancestry> OnCommitAsync(string commit)
    {
        var ancestry = await FindPushAsync(commit) is { } baseline && baseline.Id != push.Id
            ? await Ancestry.OnAsync(session, history, push, baseline)
            : await Ancestry.WithoutBaseAsync(history, push) with { UnreportedBase = commit };
        return ancestry with { Inheritance = Inheritance.FromBaselineOnly };
    }

    /// <summary>Never the branch's own earlier push: what that broke is still the branch's doing.</summary>
    private async Task<Ancestry> GuessAsync()
    {
        var named = push.Base is null || _queueTarget is not null
            ? null
            : await Ancestry.FindBaseAsync(session, projectId, history, push);
        var baseline = named is not null && named.Id != push.Id
            ? named
            : (await history.BeforeAsync(push, _queueTarget, 1)).FirstOrDefault();
        return baseline is null
            ? await Ancestry.WithoutBaseAsync(history, push)
            : await Ancestry.OnAsync(session, history, push, baseline);
    }

    private bool IsOn(string? branch, HistoryPush other) =>
        history.IsOnDefaultBranch(other) || (branch is not null && other.Branch == branch);

    private async Task<HistoryPush?> FindOnAsync(string? branch, string commit) =>
        await FindPushAsync(commit) is { } found && IsOn(branch, found) ? found : null;

    private Task<HistoryPush?> FindPushAsync(string commit) =>
        Ancestry.FindByRevisionAsync(session, projectId, history, commit);

    private sealed class Walk
    {
        public HashSet<string> Seen { get; } = [];

        /// <summary>The pushes on the target at which paths ended.</summary>
        public List<HistoryPush> Reached { get; } = [];

        /// <summary>The other pushes on the way, oldest first.</summary>
        public List<HistoryPush> Passed { get; } = [];

        /// <summary>A path ended at a commit whose parents no checkout has shown.</summary>
        public bool IsLost { get; set; }
    }
}
