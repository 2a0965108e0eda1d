using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Notifications;

/// <summary>Whether a rule has something to say about a settled push.</summary>
internal static class RuleLogic
{
    /// <param name="rule">The rule.</param>
    /// <param name="push">How the push stands now.</param>
    /// <param name="lastSummary">The summary of what the rule last said about it, if anything.</param>
    public static bool ShouldNotify(NotificationRule rule, Notification push, string? lastSummary)
    {
        if (push.Outcome == Outcome.Incomplete && !rule.UpdatesInPlace)
        {
            return false;
        }

        // Whoever has heard of a push hears when that stops being true, whatever the rule is about.
        return lastSummary is null ? Fits(rule.Occasion, push) : lastSummary != SummaryOf(rule, push);
    }

    /// <summary>What has to change for a rule to speak of a push again.</summary>
    public static string SummaryOf(NotificationRule rule, Notification push) => rule.Target switch
    {
        TargetKinds.GitHubStatus => push.GateOutcome == Outcome.Pending ? $"{push.Summary}, pending" : push.Summary,
        TargetKinds.GitHubComment => StoredText.Identity(Json.Write(push)),
        _ => EnumNames.Of(IsBadNews(rule, push) ? Outcome.Failed : Outcome.Passed),
    };

    public static bool IsBadNews(NotificationRule rule, Notification push) =>
        rule.Occasion == Occasions.NewFailures || rule.UpdatesInPlace
            ? push.BlocksGate
            : push.Outcome == Outcome.Failed;

    /// <summary>Such a rule waits for the push before, since its message cannot be taken back.</summary>
    public static bool DependsOnEarlierPushes(NotificationRule rule) =>
        rule.Occasion is Occasions.Change or Occasions.Problem or Occasions.NewFailures;

    private static bool Fits(string occasion, Notification push) => occasion switch
    {
        Occasions.Failing => push.Outcome == Outcome.Failed,
        Occasions.Passing => push.Outcome == Outcome.Passed,
        Occasions.Change => push.PreviousOutcome is not null && push.PreviousOutcome != push.Outcome,
        Occasions.Problem => push is { PreviousOutcome: Outcome.Passed, Outcome: Outcome.Failed },
        Occasions.NewFailures => push.BlocksGate,
        _ => true,
    };
}
