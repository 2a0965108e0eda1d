using System.ComponentModel.DataAnnotations;
using Logherd.Features.Triage;
using Logherd.Ingest;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Metrics;

/// <param name="Values">How many were sent.</param>
/// <param name="Added">How many of them were not there yet.</param>
internal sealed record MetricsReceipt(int Values, int Added);

/// <summary>A user's choices for a series. Null leaves the matter to the sender of its values.</summary>
internal sealed record SeriesChoices(
    [Sql("chosen_should_alert")] bool? ShouldAlert,
    [Sql("chosen_alert_threshold")] double? AlertThreshold,
    [Sql("chosen_lower_is_better")] bool? LowerIsBetter);

internal sealed record SeriesChoicesChange(
    Patch<bool?> ShouldAlert,
    [Range(0, ApiLimits.MaxMetricMagnitude)] Patch<double?> AlertThreshold,
    Patch<bool?> LowerIsBetter) : IJsonBody<SeriesChoicesChange>;

internal sealed record AlertChange(
    [AllowedValues(AlertStatuses.Acknowledged, AlertStatuses.Open)] string Status,
    [MaxLength(2000)] Patch<string?> Note) : IJsonBody<AlertChange>;

/// <summary>What users do to metrics: they post values, choose how a series alerts, and acknowledge alerts.</summary>
internal sealed class MetricChanges(Database database, IngestWriters writers)
{
    private static readonly ListDefinition<SeriesChoices> Choices = new("metric_series", "id")
    {
        ProjectColumn = "project_id",
    };

    public Task<MetricsReceipt> PostAsync(string project, List<PostedMetrics> posts, CancellationToken ct) =>
        database.WriteAsync(project, async (session, locked) =>
        {
            var measurements = new List<Measurement>();
            foreach (var post in posts)
            {
                measurements.Add(await MeasureAsync(session, locked, post));
            }

            var added = await new MetricWriter(session, locked.Id).SaveAsync(measurements);
            return new MetricsReceipt(posts.Sum(post => post.Values.Count), added);
        }, ct);

    public Task<SeriesChoices> ChangeSeriesAsync(
        string project, long id, SeriesChoicesChange change, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            const string sql = """
                UPDATE metric_series
                SET chosen_should_alert = @ShouldAlert, chosen_alert_threshold = @AlertThreshold,
                    chosen_lower_is_better = @LowerIsBetter, unexamined_since = 0
                WHERE id = @id
                """;
            var old = await Choices.FindAsync(edit.Session, ListScope.WithId(edit.Project, "id", id))
                ?? throw edit.Project.NotFound($"series with the id {id}");
            var chosen = new SeriesChoices(
                change.ShouldAlert.Or(old.ShouldAlert),
                change.AlertThreshold.Or(old.AlertThreshold),
                change.LowerIsBetter.Or(old.LowerIsBetter));
            var parameters = new { id, chosen.ShouldAlert, chosen.AlertThreshold, chosen.LowerIsBetter };
            await edit.Session.ExecuteAsync(sql, parameters);
            await edit.RecordAsync("series", $"{id}", old, chosen);
            return chosen;
        }, ct);

    public Task<Alert> ChangeAlertAsync(string project, long id, AlertChange change, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            const string sql = """
                UPDATE metric_alerts
                SET status = @Status, note = @Note, acknowledged_by = @who, acknowledged_at = @at
                WHERE id = @id
                """;
            var alert = await MetricQueries.RequireAlertAsync(edit.Session, edit.Project, id);
            var before = new { alert.Status, alert.Note };
            var after = new { change.Status, Note = change.Note.Or(alert.Note) };
            if (after.Equals(before))
            {
                return alert;
            }

            var who = change.Status == AlertStatuses.Acknowledged ? by.Name : null;
            var at = who is null ? (long?)null : edit.Session.Now;
            await edit.Session.ExecuteAsync(sql, new { id, after.Status, after.Note, who, at });
            await edit.RecordAsync("alert", $"{id}", before, after);
            return await MetricQueries.RequireAlertAsync(edit.Session, edit.Project, id);
        }, ct);

    private async Task<Measurement> MeasureAsync(Session session, Project project, PostedMetrics post)
    {
        var metrics = post.Values.Select(value => value.ToMetric()).ToList();

        // A post without the name of a run is known by its values.
        var source = $"posted {StoredText.Identity(post.Platform, post.Run ?? Json.Write(metrics))}";
        if (post.JobGuid is { } guid)
        {
            var job = await JobFinder.RequireAsync(session, project, guid);
            return Measurement.Of(job, source, metrics) with { Platform = post.Platform ?? job.Platform };
        }

        var named = new PushSubmission { Revision = post.Revision, Branch = post.Branch, PushedAt = post.PushedAt };
        var push = await writers.Pushes(session, project).SaveAsync(named);
        return new Measurement(push.Id, source, metrics) { Platform = post.Platform };
    }
}
