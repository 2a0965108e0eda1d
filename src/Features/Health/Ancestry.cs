using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>What a push is judged against.</summary>
/// <param name="Earlier">The baseline and the pushes that led to it, oldest first.</param>
/// <param name="Baseline">Null for a first push, and for a base that is not known.</param>
/// <param name="IsBranch">The baseline is a base, and not the push before.</param>
internal sealed record Ancestry(List<HistoryPush> Earlier, HistoryPush? Baseline, bool IsBranch)
{
    private const int Depth = TestHistory.RecommendedPushes;
    private const int MaxPushesSinceBase = 50;

    /// <summary>
    /// What came on the base's branch between the base and the push. It tells how flaky a test is, and can
    /// speak for a base that did not run the test.
    /// </summary>
    public List<HistoryPush> SinceBase { get; init; } = [];

    /// <summary>The entries ahead of it in a merge queue, oldest first.</summary>
    public List<HistoryPush> Between { get; init; } = [];

    public Inheritance Inheritance { get; init; }

    /// <summary>The commit that it stands on, where that is known and nothing has reported on it.</summary>
    public string? UnreportedBase { get; init; }

    /// <summary>The push names no base, so the baseline is whatever came before it.</summary>
    private bool FollowsItsBranch { get; init; }

    /// <summary>Imported commits that nothing ran are passed over, as if pushed along with the next.</summary>
    public static async Task<Ancestry> FindAsync(Session session, long projectId, PushHistory history, HistoryPush push)
    {
        var all = await FindWithAllCommitsAsync(session, projectId, history, push);
        return await all.WithoutUnrunAsync(session, history, push);
    }

    /// <summary>For a push whose base has been found.</summary>
    public static async Task<Ancestry> OnAsync(
        Session session, PushHistory history, HistoryPush push, HistoryPush baseline) =>
        await (await OnAsync(history, push, baseline)).WithoutUnrunAsync(session, history, push);

    /// <summary>The default branch still tells how flaky a test is.</summary>
    public static async Task<Ancestry> WithoutBaseAsync(PushHistory history, HistoryPush push) =>
        new(await history.BeforeAsync(push, branch: null, Depth), Baseline: null, IsBranch: true);

    public static async Task<Ancestry> FindWithAllCommitsAsync(
        Session session, long projectId, PushHistory history, HistoryPush push)
    {
        var baseline = push.Base is null ? null : await FindBaseAsync(session, projectId, history, push);
        if (push.Base is null || baseline?.Id == push.Id)
        {
            return Following(history, push, await LeadingToAsync(history, push));
        }

        return baseline is null ? await WithoutBaseAsync(history, push) : await OnAsync(history, push, baseline);
    }

    private static async Task<Ancestry> OnAsync(PushHistory history, HistoryPush push, HistoryPush baseline)
    {
        var before = (await LeadingToAsync(history, baseline)).FindAll(each => each.Id != push.Id);
        var since = await history.AfterAsync(baseline, baseline.Branch, MaxPushesSinceBase);
        return new Ancestry([.. before, baseline], baseline, IsBranch: true)
        {
            SinceBase = since.FindAll(
                each => each.Place.CompareTo(push.Place) < 0 && ShareBranch(history, each, baseline)),
        };
    }

    public static bool ShareBranch(PushHistory history, HistoryPush first, HistoryPush second) =>
        (history.IsOnDefaultBranch(first) && history.IsOnDefaultBranch(second))
            || (first.Branch is not null && first.Branch == second.Branch);

    private async Task<Ancestry> WithoutUnrunAsync(Session session, PushHistory history, HistoryPush push)
    {
        var unrun = await ImportedCommits.FindUnrunAsync(session, Earlier.Concat(SinceBase).Select(each => each.Id));
        if (FollowsItsBranch)
        {
            return Following(history, push, Earlier.FindAll(each => !unrun.Contains(each.Id)));
        }

        return this with
        {
            Earlier = Earlier.FindAll(each => each.Id == Baseline?.Id || !unrun.Contains(each.Id)),
            SinceBase = SinceBase.FindAll(each => !unrun.Contains(each.Id)),
        };
    }

    private static Ancestry Following(PushHistory history, HistoryPush push, List<HistoryPush> earlier)
    {
        var previous = earlier.LastOrDefault();
        var isBranch = previous is not null && !ShareBranch(history, previous, push);
        return new Ancestry(earlier, previous, isBranch) { FollowsItsBranch = true };
    }

    /// <summary>The earlier pushes of its own branch and, before the first of those, the default branch.</summary>
    private static async Task<List<HistoryPush>> LeadingToAsync(PushHistory history, HistoryPush push)
    {
        var own = push.Branch is null || history.IsOnDefaultBranch(push)
            ? []
            : await history.BeforeAsync(push, push.Branch, Depth);
        return [.. await history.BeforeAsync(own.FirstOrDefault() ?? push, branch: null, Depth - own.Count), .. own];
    }

    /// <returns>The push itself when its base is its own branch.</returns>
    public static async Task<HistoryPush?> FindBaseAsync(
        Session session, long projectId, PushHistory history, HistoryPush push)
    {
        string[] prefixes = ["", "refs/heads/", "origin/"];
        var names = prefixes
            .Where(prefix => push.Base!.StartsWith(prefix, StringComparison.Ordinal))
            .Select(prefix => push.Base![prefix.Length..]);
        foreach (var branch in names)
        {
            if (history.NamesDefaultBranch(branch) || await history.HasBranchAsync(branch))
            {
                return branch == push.Branch ? push : await FindTipAsync(history, push, branch);
            }
        }

        return await FindByRevisionAsync(session, projectId, history, push.Base!);
    }

    public static async Task<HistoryPush?> FindByRevisionAsync(
        Session session, long projectId, PushHistory history, string revision)
    {
        try
        {
            var id = await PushFinder.FindAsync(session, projectId, revision);
            return id is null ? null : await history.GetAsync(id.Value);
        }
        catch (InvalidFieldException)
        {
            // A prefix that fits several pushes names none.
            return null;
        }
    }

    /// <summary>Where nobody gave the times, the base's first results may simply have come second.</summary>
    private static async Task<HistoryPush?> FindTipAsync(PushHistory history, HistoryPush push, string branch) =>
        (await history.BeforeAsync(push, branch, 1)).FirstOrDefault()
        ?? (await history.AfterAsync(push, branch, 1)).Find(later => later.IsTimeEstimated);
}
