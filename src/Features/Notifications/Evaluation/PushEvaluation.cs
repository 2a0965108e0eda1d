using Logherd.Analysis.Outcomes;
using Logherd.Features.History;

namespace Logherd.Features.Notifications;

/// <summary>Puts one push to each rule of its project. It only reads, and may be repeated at any time.</summary>
internal sealed class PushEvaluation
{
    /// <summary>
    /// Many senders give a commit's time as its push's, and a commit may be pushed days after it was made. So the newest
    /// push of a branch stays news for longer.
    /// </summary>
    private static readonly TimeSpan MaxAgeOfNewest = TimeSpan.FromDays(14);

    private readonly Session _session;
    private readonly NotifyOptions _options;
    private readonly PushStandings _standings;
    private readonly PushNeighbours _neighbours;
    private readonly NotificationComposer _composer;
    private readonly HistoryPush _push;
    private readonly Decision _decision = new();

    private PushEvaluation(
        Session session, Project project, PushHistory history, HistoryPush push, NotifyOptions options, string address)
    {
        _session = session;
        _options = options;
        _push = push;
        _standings = new PushStandings(session, project);
        _neighbours = new PushNeighbours(session, project.Id, history, push);
        _composer = new NotificationComposer(session, project, push, _neighbours, address);
    }

    private long OldestNews => _session.Now - (long)_options.MaxAge.TotalMilliseconds;

    public static async Task<Decision> RunAsync(Session session, WatchedPush watched, NotifyOptions options, string address)
    {
        var project = (await Project.FindAsync(session, watched.Project))!;
        var history = await PushHistory.OpenAsync(session, project.Id);
        if (await history.GetAsync(watched.PushId) is not { } push)
        {
            return new Decision();
        }

        var evaluation = new PushEvaluation(session, project, history, push, options, address);
        foreach (var rule in await NotificationRule.LoadEnabledAsync(session, project.Id))
        {
            var filter = new RuleFilter(rule);
            if (filter.MatchesPush(history, push))
            {
                await (rule.Occasion == Occasions.MetricAlert
                    ? evaluation.EvaluateAlertsAsync(rule, filter)
                    : evaluation.EvaluateJobsAsync(rule, filter));
            }
        }

        return await evaluation.ConcludeAsync(watched);
    }

    /// <summary>Results arrive in any order, so once this push is done with, those after it get another look.</summary>
    private async Task<Decision> ConcludeAsync(WatchedPush watched)
    {
        if (watched.HasNews && _decision.AgainAt is null)
        {
            var dependents = await _neighbours.DependentsAsync();
            _decision.Dependents.AddRange(dependents.Where(later => later.PushedAt >= OldestNews).Select(later => later.Id));
        }

        return _decision;
    }

    private async Task EvaluateAlertsAsync(NotificationRule rule, RuleFilter filter)
    {
        var alerts = await UnsentAlerts.LoadAsync(_session, rule, _push, OldestNews);
        alerts.RemoveAll(alert => !filter.MatchesJob(alert.JobName));
        if (alerts.Count > 0 && !WaitsUntil(alerts.Max(alert => alert.CreatedAt), _options.SettleTime))
        {
            var notification = await _composer.OfAlertsAsync(alerts);
            _decision.Messages.Add(new RuleMessage(rule, notification) { AlertIds = alerts.ConvertAll(alert => alert.Id) });
        }
    }

    private async Task EvaluateJobsAsync(NotificationRule rule, RuleFilter filter)
    {
        const string findLastSummary = "SELECT gist FROM told_pushes WHERE push_id = @pushId AND rule_id = @Id";
        var standing = await _standings.ReadAsync(_push, filter);
        var lastSummary = await _session.FindAsync<string>(findLastSummary, new { pushId = _push.Id, rule.Id });
        if (standing.Jobs.Count == 0 || (lastSummary is null && !await IsNewsAsync(rule, standing)))
        {
            return;
        }

        var notification = await ComposeIfSettledAsync(rule, filter, standing);
        if (notification is null && rule.Target == TargetKinds.GitHubStatus)
        {
            notification = await _composer.OfPendingAsync();
        }

        if (notification is not null && RuleLogic.ShouldNotify(rule, notification, lastSummary))
        {
            var message = new RuleMessage(rule, notification with { Update = lastSummary is not null });
            _decision.Messages.Add(message with { Summary = RuleLogic.SummaryOf(rule, notification) });
        }
    }

    /// <summary>False for results from before the rule, and for history that is being filled in.</summary>
    private async Task<bool> IsNewsAsync(NotificationRule rule, PushStanding standing)
    {
        if (standing.ChangedAt < rule.EnabledAt)
        {
            return false;
        }

        if (standing.Jobs.Exists(job => (job.EndedAt ?? _push.PushedAt) >= OldestNews))
        {
            return true;
        }

        return standing.Jobs.Exists(job => job.EndedAt is null)
            && !IsOver(_push.PushedAt, MaxAgeOfNewest)
            && await _neighbours.IsBranchTipAsync();
    }

    private async Task<Notification?> ComposeIfSettledAsync(NotificationRule rule, RuleFilter filter, PushStanding standing)
    {
        if (WaitsFor(standing))
        {
            return null;
        }

        Outcome? previousOutcome = null;
        foreach (var earlier in await _neighbours.EarlierAsync())
        {
            var before = await _standings.ReadAsync(earlier, filter);
            if (RuleLogic.DependsOnEarlierPushes(rule) && !IsOver(standing.ChangedAt, _options.MaxWait)
                && WaitsFor(before))
            {
                return null;
            }

            var outcome = before.Jobs.Count == 0
                ? Outcome.Incomplete
                : (await before.ReadHealthAsync()).Decision.BranchOutcome;
            if (outcome is Outcome.Passed or Outcome.Failed)
            {
                previousOutcome = outcome;
                break;
            }
        }

        // Jobs that may never end hold back good news for good, and bad news only for a time.
        var notification = await _composer.OfPushAsync(standing, filter, previousOutcome);
        return standing.UnfinishedJobs == 0 || RuleLogic.IsBadNews(rule, notification) ? notification : null;
    }

    private bool WaitsFor(PushStanding standing) =>
        WaitsUntil(standing.ChangedAt, _options.SettleTime)
        || (standing.UnfinishedJobs > 0 && WaitsUntil(standing.ChangedAt, _options.MaxWait));

    private bool IsOver(long start, TimeSpan time) => start + (long)time.TotalMilliseconds <= _session.Now;

    /// <summary>If that time is not over, asks for another look by its end. What is awaited may also come sooner.</summary>
    private bool WaitsUntil(long start, TimeSpan time)
    {
        if (IsOver(start, time))
        {
            return false;
        }

        var soon = _session.Now + (long)_options.SettleTime.TotalMilliseconds;
        _decision.AgainAt = Math.Min(_decision.AgainAt ?? soon, start + (long)time.TotalMilliseconds);
        return true;
    }
}
