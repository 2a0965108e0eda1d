using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Features.Triage;

namespace Logherd.Features.Health;

/// <summary>The fixes of known issues that a push has: its own and those that led to it, less the reverted ones.</summary>
internal sealed class ContainedFixes(HistoryPush push, Dictionary<string, HistoryPush> fixedIn)
{
    /// <summary>How many branches may be stacked on each other.</summary>
    private const int MaxStackedBranches = 10;

    public static async Task<ContainedFixes> LoadAsync(
        Session session, long projectId, PushHistory history, HistoryPush push, IEnumerable<string> bugs)
    {
        var sql = $"""
            SELECT known_issues.bug, commit_id, fixes.push_id, reverts.push_id
            FROM known_issues
            JOIN fixes ON {Fix.OfIssueSql}
            LEFT JOIN reverts ON {Fix.IsRevertSql}
            WHERE known_issues.project_id = @projectId AND {session.In("known_issues.bug", "@bugs")} AND NOT is_withdrawn
            """;
        var fixes = await session.QueryAsync<(string Bug, string Commit, long PushId, long? RevertId)>(
            sql, new { projectId, bugs = session.List(bugs) });
        if (fixes.Count == 0)
        {
            return new ContainedFixes(push, []);
        }

        var tips = await FindTipsAsync(session, projectId, history, push);
        var pushes = await history.GetAllAsync(
            fixes.SelectMany(fix => new[] { fix.PushId, fix.RevertId ?? fix.PushId }));
        var contained = pushes.Where(fix => tips.Exists(tip => LeadsTo(history, fix, tip))).ToDictionary(fix => fix.Id);
        var reverted = fixes.Where(fix => contained.ContainsKey(fix.RevertId ?? 0)).Select(fix => fix.Commit).ToHashSet();
        var latest = fixes
            .Where(fix => contained.ContainsKey(fix.PushId) && !reverted.Contains(fix.Commit))
            .GroupBy(fix => fix.Bug, fix => contained[fix.PushId])
            .ToDictionary(ofBug => ofBug.Key, ofBug => ofBug.MaxBy(fix => fix.Place)!);
        return new ContainedFixes(push, latest);
    }

    public IssueMention Mark(IssueMention issue) =>
        fixedIn.TryGetValue(issue.Bug, out var fix) ? issue with { FixedIn = fix.Revision } : issue;

    /// <summary>The history of a failure is no excuse once it is supposed to be over.</summary>
    public Finding Rejudge(Finding finding, IEnumerable<IssueMention> issues)
    {
        if (issues.FirstOrDefault(issue => fixedIn.ContainsKey(issue.Bug)) is not { Bug: var bug })
        {
            return finding;
        }

        var fix = new PushKey(fixedIn[bug].Id, fixedIn[bug].Revision, Order: 0);
        var evidence = fix.Id == push.Id
            ? $"This push says that it fixes known issue {bug}, but it still fails that way."
            : $"Known issue {bug} was fixed in {fix.ShortRevision}, and it has come back.";
        return finding.Verdict == Verdict.New
            ? finding with { Evidence = $"{evidence} {finding.Evidence}" }
            : new Finding(Verdict.New, evidence, []);
    }

    private static bool LeadsTo(PushHistory history, HistoryPush fix, HistoryPush tip) =>
        fix.Id == tip.Id || (Ancestry.ShareBranch(history, fix, tip) && fix.Place.CompareTo(tip.Place) < 0);

    /// <summary>The push, the one that its branch stands on, and so on down to the default branch.</summary>
    private static async Task<List<HistoryPush>> FindTipsAsync(
        Session session, long projectId, PushHistory history, HistoryPush push)
    {
        var tips = new List<HistoryPush> { push };
        while (tips.Count < MaxStackedBranches
            && await FindForkAsync(session, projectId, history, tips[^1]) is { } fork)
        {
            tips.Add(fork);
        }

        return tips;
    }

    /// <summary>Without a base, a branch is taken to have left the default branch just before its first push.</summary>
    private static async Task<HistoryPush?> FindForkAsync(
        Session session, long projectId, PushHistory history, HistoryPush push)
    {
        var basePush = push.Base is null ? push : await Ancestry.FindBaseAsync(session, projectId, history, push);
        if (basePush?.Id != push.Id)
        {
            return basePush;
        }

        if (push.Branch is null || history.IsOnDefaultBranch(push))
        {
            return null;
        }

        var first = await history.AfterAsync(HistoryPush.Start, push.Branch, 1);
        return (await history.BeforeAsync(first.FirstOrDefault() ?? push, branch: null, 1)).FirstOrDefault();
    }
}
