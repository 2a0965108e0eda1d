using System.Diagnostics.CodeAnalysis;
using Logherd.Analysis.Outcomes;
using Logherd.Features.Health;
using Logherd.Features.History;
using Logherd.Features.Metrics;

namespace Logherd.Features.Notifications;

/// <summary>Gathers what there is to say about one push, cut to a size that every target can take.</summary>
internal sealed class NotificationComposer(
    Session session, Project project, HistoryPush push, PushNeighbours neighbours, string address)
{
    private const int MaxListed = 50;
    private const int MaxTextLength = 1000;

    private NotifiedPush? _described;

    private string Pages => $"{address}/projects/{project.Name}";

    public Task<Notification> OfPendingAsync() =>
        StartAsync(NotificationTypes.Push, "Waiting for results", Outcome.Pending);

    public async Task<Notification> OfPushAsync(PushStanding standing, RuleFilter filter, Outcome? previousOutcome)
    {
        var health = await standing.ReadHealthAsync();
        var findings = health.Failures.ToList();
        var outcome = health.Decision.BranchOutcome;
        var summary = Summaries.OfPush(health, previousOutcome, standing.Jobs.Count, standing.UnfinishedJobs);
        var notification = await StartAsync(NotificationTypes.Push, summary, outcome) with
        {
            PreviousOutcome = previousOutcome,
            GateOutcome = health.Outcome,
            Reasons = [.. health.Reasons.Take(MaxListed)
                .Select(reason => reason with { Text = Cut(reason.Text), JobName = Cut(reason.JobName) })],
            Override = health.Overrides is [.., var latest]
                ? new NotifiedOverride(latest.Who, Cut(latest.Reason))
                : null,
            BlocksGate = findings.Exists(finding => finding.BlocksGate),
            Jobs = standing.Jobs.Count,
            PendingJobs = standing.UnfinishedJobs,
            TotalFailures = findings.Count,
            Failures =
                [.. findings.OrderBy(finding => finding.Quarantine is not null).Take(MaxListed).Select(Describe)],
        };
        return WithShifts(notification, await MetricComparison.FindAsync(session, push, neighbours, filter));
    }

    public async Task<Notification> OfAlertsAsync(List<UnsentAlert> alerts)
    {
        var shifts = new List<SeriesShift>();
        foreach (var alert in alerts)
        {
            var series = (await MetricSeries.FindEffectiveAsync(session, project.Id, alert.SeriesId))!;
            shifts.Add(new SeriesShift(series, alert.IsRegression, alert.MeanBefore, alert.MeanAfter, Math.Abs(alert.Percent)));
        }

        var regressions = alerts.Count(alert => alert.IsRegression);
        var summary = Summaries.OfAlerts(regressions, improvements: alerts.Count - regressions);
        return WithShifts(await StartAsync(NotificationTypes.MetricAlert, summary, outcome: null), shifts);
    }

    [return: NotNullIfNotNull(nameof(text))]
    private static string? Cut(string? text) => text is null ? null : StoredText.Cut(text, MaxTextLength);

    private async Task<Notification> StartAsync(string type, string summary, Outcome? outcome) => new()
    {
        Type = type,
        Project = project.Name,
        Summary = summary,
        Outcome = outcome,
        Url = $"{Pages}/pushes/{Uri.EscapeDataString(push.Revision)}",
        Push = _described ??= await DescribePushAsync(),
    };

    private async Task<NotifiedPush> DescribePushAsync()
    {
        const string findTitle = """
            SELECT message FROM commits WHERE push_id = @Id ORDER BY (revision = @Revision) DESC, ordinal LIMIT 1
            """;
        const string findAuthors = """
            SELECT author FROM commits WHERE push_id = @Id AND author IS NOT NULL GROUP BY author ORDER BY MIN(ordinal)
            """;
        var title = await session.FindAsync<string>(findTitle, new { push.Id, push.Revision });
        var authors = await session.QueryAsync<string?>(findAuthors, new { push.Id });
        return new NotifiedPush
        {
            Id = push.Id,
            Revision = push.Revision,
            Branch = Cut(push.Branch),
            PullRequest = await session.FindAsync<long?>("SELECT pull_request FROM pushes WHERE id = @Id", new { push.Id }),
            PushedAt = StoredTime.Format(push.PushedAt),
            Title = Cut(title?.Trim().Split('\n')[0].Trim()),
            Authors = [.. authors.Prepend(push.Author).Select(Cut).OfType<string>().Distinct().Take(MaxListed)],
        };
    }

    private NotifiedFailure Describe(HealthFinding finding) => new()
    {
        Verdict = finding.Verdict,
        Quarantined = finding.Quarantine is not null,
        Test = Cut(finding.Test),
        Subtest = Cut(finding.Subtest),
        JobName = Cut(finding.JobName),
        Platform = Cut(finding.Platform),
        Message = Cut(finding.Message),
        Evidence = Cut(finding.Evidence),
        Url = finding is { LogId: { } logId, Line: { } line }
            ? $"{Pages}/logs/{logId}#L{line}"
            : $"{Pages}/jobs/{Uri.EscapeDataString(finding.JobGuid)}",
    };

    private Notification WithShifts(Notification notification, List<SeriesShift> shifts)
    {
        var largest = shifts.OrderByDescending(shift => (shift.IsRegression, shift.Percent)).Take(MaxListed);
        return notification with { TotalMetricChanges = shifts.Count, MetricChanges = [.. largest.Select(Describe)] };
    }

    private MetricChange Describe(SeriesShift shift)
    {
        var series = shift.Series;
        string?[] words =
        [
            series.JobName, series.Suite, series.Test, series.Platform, series.Options, series.Application,
            .. Json.Read<string[]>(series.ExtraOptions)!,
        ];
        var name = Cut(string.Join(' ', words.Where(word => !string.IsNullOrEmpty(word))));
        var url = $"{Pages}/metrics?series={series.Id}";
        return new MetricChange(name, shift.IsRegression, shift.Before, shift.After, shift.Percent, Cut(series.Unit), url);
    }
}
