using Logherd.Analysis.Bugs;
using Logherd.Features.History;

namespace Logherd.Features.Notifications;

/// <summary>The branches and jobs that a rule looks at. In a pattern, <c>*</c> stands for any text.</summary>
internal sealed class RuleFilter(NotificationRule rule)
{
    private readonly string[] _branches = NotificationRule.ListOf(rule.Branches);
    private readonly string[] _jobs = NotificationRule.ListOf(rule.Jobs);

    /// <summary>A push of the default branch that names no branch answers to that branch's name.</summary>
    public bool MatchesPush(PushHistory history, HistoryPush push) =>
        Matches(_branches, push.Branch)
        || (push.Branch is null && history.IsOnDefaultBranch(push) && _branches.Any(history.NamesDefaultBranch));

    public bool MatchesJob(string? name) => Matches(_jobs, name);

    private static bool Matches(string[] patterns, string? name) =>
        patterns.Length == 0 || patterns.Any(pattern => TestPattern.Matches(pattern, name ?? ""));
}
