using Logherd.Features.Triage;
using Logherd.Ingest;
using Logherd.Ingest.Jobs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Metrics;

/// <param name="Values">How many were sent.</param>
/// <param name="Added">How many of them were not there yet.</param>
internal sealed record MetricsReceipt(int Values, int Added);

/// <summary>A user's choices for a series. Null leaves the matter to the sender of its values.</summary>
internal sealed record SeriesChoices
{
    public bool? ShouldAlert { get; init; }

    public double? AlertThreshold { get; init; }

    public bool? LowerIsBetter { get; init; }
}

internal sealed record AlertChange
{
    public required string Status { get; init; }

    public string? Note { get; init; }
}

internal static class MetricEndpoints
{
    private const int MaxNoteLength = 2000;

    public static void MapMetricWrites(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Write).WithTags("Metrics");
        project.MapPost("/metrics", Post)
            .Describe("Post values for a push or a job; an array posts them for several")
            .WithJsonBody<MetricsRequest>();
        project.MapPatch("/series/{id:long}", ChangeSeries)
            .Describe("Choose how a series alerts; null goes back to what its values say")
            .WithJsonBody<SeriesChoices>();
        project.MapPatch("/alerts/{id:long}", ChangeAlert)
            .Describe("Acknowledge an alert, or open it again")
            .WithJsonBody<AlertChange>();
    }

    private static async Task<Ok<MetricsReceipt>> Post(
        string project, HttpRequest request, Database database, IngestWriters writers, CancellationToken ct)
    {
        var body = await request.ReadJsonAsync();
        var posts = (body.IsArray ? body.Items() : [body]).Select(PostedMetrics.Read).ToList();
        var added = await database.WriteAsync(session => SaveAsync(session, project, writers, posts), ct);
        return TypedResults.Ok(new MetricsReceipt(posts.Sum(post => post.Metrics.Count), added));
    }

    private static async Task<int> SaveAsync(
        Session session, string projectName, IngestWriters writers, List<PostedMetrics> posts)
    {
        var project = await Project.LockAsync(session, projectName);
        var measurements = new List<Measurement>();
        foreach (var post in posts)
        {
            var measurement = post.Push is null
                ? Measurement.Of(await RequireJobAsync(session, project, post.JobGuid!), post.Source, post.Metrics)
                : new Measurement(
                    (await writers.Pushes(session, project).SaveAsync(post.Push)).Id, post.Source, post.Metrics);
            measurements.Add(measurement with { Platform = post.Platform ?? measurement.Platform });
        }

        return await new MetricWriter(session, project.Id).SaveAsync(measurements);
    }

    private static async Task<StoredJob> RequireJobAsync(Session session, Project project, string guid)
    {
        const string sql = "SELECT * FROM jobs WHERE project_id = @Id AND guid = @guid";
        return await session.FindAsync<StoredJob>(sql, new { project.Id, guid })
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no job with the guid '{guid}'.");
    }

    private static async Task<Ok<SeriesChoices>> ChangeSeries(long id, HttpContext context, Database database)
    {
        const string select = """
            SELECT chosen_should_alert AS should_alert, chosen_alert_threshold AS alert_threshold,
                chosen_lower_is_better AS lower_is_better
            FROM metric_series
            WHERE project_id = @ProjectId AND id = @id
            """;
        const string update = """
            UPDATE metric_series
            SET chosen_should_alert = @ShouldAlert, chosen_alert_threshold = @AlertThreshold,
                chosen_lower_is_better = @LowerIsBetter, unexamined_since = 0
            WHERE id = @id
            """;
        var body = await context.Request.ReadJsonAsync();
        body.AllowOnly("should_alert", "alert_threshold", "lower_is_better");
        return TypedResults.Ok(await database.EditAsync(context.RouteText("project"), context.Caller(), async edit =>
        {
            var old = await edit.Session.FindAsync<SeriesChoices>(select, new { ProjectId = edit.Project.Id, id })
                ?? throw edit.Project.NotFound($"series with the id {id}");
            var chosen = new SeriesChoices
            {
                ShouldAlert = body.Has("should_alert") ? body["should_alert"].Boolean() : old.ShouldAlert,
                LowerIsBetter = body.Has("lower_is_better") ? body["lower_is_better"].Boolean() : old.LowerIsBetter,
                AlertThreshold = body.Has("alert_threshold")
                    ? PostedMetrics.ReadNumber(body["alert_threshold"], least: 0)
                    : old.AlertThreshold,
            };
            await edit.Session.ExecuteAsync(
                update, new { id, chosen.ShouldAlert, chosen.AlertThreshold, chosen.LowerIsBetter });
            await edit.RecordAsync("series", $"{id}", old, chosen);
            return chosen;
        }, context.RequestAborted));
    }

    private static async Task<Ok<AlertChange>> ChangeAlert(long id, HttpContext context, Database database) =>
        await ChangeAlertAsync(id, await context.Request.ReadJsonAsync(), context, database);

    public static async Task<Ok<AlertChange>> ChangeAlertAsync(
        long id, JsonInput body, HttpContext context, Database database)
    {
        const string select = "SELECT status, note FROM metric_alerts WHERE project_id = @ProjectId AND id = @id";
        const string update = """
            UPDATE metric_alerts
            SET status = @Status, note = @Note, acknowledged_by = @who, acknowledged_at = @at
            WHERE id = @id
            """;
        body.AllowOnly("status", "note");
        var status = body["status"].RequiredText();
        if (status is not (AlertStatuses.Acknowledged or AlertStatuses.Open))
        {
            throw body["status"].Invalid("must be acknowledged or open");
        }

        return TypedResults.Ok(await database.EditAsync(context.RouteText("project"), context.Caller(), async edit =>
        {
            var old = await edit.Session.FindAsync<AlertChange>(select, new { ProjectId = edit.Project.Id, id })
                ?? throw edit.Project.NotFound($"alert with the id {id}");
            var change = new AlertChange
            {
                Status = status,
                Note = body.Has("note") ? body["note"].Text(MaxNoteLength) : old.Note,
            };
            if (change != old)
            {
                var who = status == AlertStatuses.Acknowledged ? context.Caller().Name : null;
                var at = who is null ? (long?)null : edit.Session.Now;
                await edit.Session.ExecuteAsync(update, new { id, change.Status, change.Note, who, at });
                await edit.RecordAsync("alert", $"{id}", old, change);
            }

            return change;
        }, context.RequestAborted));
    }
}
