using System.Globalization;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Metrics;

internal static class MetricLists
{
    private static readonly ListField[] SeriesNames =
    [
        new("framework", "metric_series.framework"),
        new("suite", "metric_series.suite"),
        new("test", "metric_series.test"),
        new("job_name", "metric_series.job_name"),
        new("platform", "metric_series.platform"),
        new("options", "metric_series.options"),
        new("application", "metric_series.application"),
        new("extra_options", "metric_series.extra_options", FieldType.Json),
        new("tags", "metric_series.tags", FieldType.Json),
        new("unit", "metric_series.unit"),
    ];

    public static readonly ListDefinition Series = new(
        "series",
        "metric_series",
        [
            ListField.Id("metric_series.id"),
            .. SeriesNames,
            new("lower_is_better", "COALESCE(chosen_lower_is_better, lower_is_better)", FieldType.Boolean),
            new("should_alert", "COALESCE(chosen_should_alert, should_alert)", FieldType.Boolean),
            new(
                "alert_threshold",
                $"COALESCE(chosen_alert_threshold, alert_threshold, {MetricSeries.DefaultThreshold})",
                FieldType.Real),
            new("alert_change_type", "CASE WHEN is_threshold_absolute THEN 'absolute' ELSE 'percentage' END"),
            new("examined", "unexamined_since IS NULL", FieldType.Boolean),
            new("last_value", Latest("value"), FieldType.Real),
            new("last_pushed_at", Latest("pushed_at"), FieldType.Time),
            new("signature_hash", "metric_series.identity"),
        ],
        "metric_series.id")
    {
        ProjectColumn = "metric_series.project_id",
    };

    public static readonly ListDefinition Values = new(
        "metrics",
        """
        metric_values
        JOIN metric_series ON metric_series.id = metric_values.series_id
        JOIN pushes ON pushes.id = metric_values.push_id
        LEFT JOIN jobs ON jobs.id = metric_values.job_id
        """,
        [
            new("series_id", "metric_values.series_id", FieldType.Integer),
            .. SeriesNames,
            new("value", "metric_values.value", FieldType.Real),
            new("replicates", "COALESCE(metric_values.replicates, '[]')", FieldType.Json),
            PushLists.RevisionField("metric_values.push_id"),
            new("branch", "pushes.branch"),
            ListField.PushedAt("metric_values.pushed_at"),
            JobLists.GuidField("job_guid", "metric_values.job_id"),
            new("job_result", "jobs.result"),
            new("log_id", "metric_values.log_id", FieldType.Integer),
        ],
        "metric_values.pushed_at DESC, metric_values.id DESC")
    {
        ProjectColumn = "metric_series.project_id",
    };

    public static readonly ListDefinition Alerts = new(
        "alerts",
        """
        metric_alerts
        JOIN metric_series ON metric_series.id = metric_alerts.series_id
        JOIN pushes ON pushes.id = metric_alerts.push_id
        LEFT JOIN pushes AS previous ON previous.id = metric_alerts.previous_push_id
        """,
        [
            ListField.Id("metric_alerts.id"),
            new("status", "metric_alerts.status"),
            new("regression", "metric_alerts.is_regression", FieldType.Boolean),
            new("series_id", "metric_alerts.series_id", FieldType.Integer),
            .. SeriesNames,
            PushLists.RevisionField("metric_alerts.push_id"),
            new("previous_revision", "previous.revision"),
            new("branch", "pushes.branch"),
            new("author", "pushes.author"),
            ListField.PushedAt("pushes.pushed_at"),
            new("mean_before", "metric_alerts.mean_before", FieldType.Real),
            new("mean_after", "metric_alerts.mean_after", FieldType.Real),
            new("percent", "metric_alerts.percent", FieldType.Real),
            new("t", "metric_alerts.t_value", FieldType.Real),
            new("note", "metric_alerts.note"),
            new("acknowledged_by", "metric_alerts.acknowledged_by"),
            new("acknowledged_at", "metric_alerts.acknowledged_at", FieldType.Time),
            new("created_at", "metric_alerts.created_at", FieldType.Time),
        ],
        "pushes.pushed_at DESC, metric_alerts.id DESC")
    {
        ProjectColumn = "metric_alerts.project_id",
    };

    public static void MapMetricsRoutes(this IEndpointRouteBuilder project)
    {
        var metrics = project.MapGroup("").WithTags("Metrics");
        metrics.MapList("/metrics", Values).Describe("The values of all series, newest push first");
        metrics.MapList("/jobs/{guid}/metrics", Values, JobLists.OfJob("metric_values.job_id"))
            .Describe("A job's values");
        metrics.MapList("/series", Series).Describe("Series of values");
        metrics.MapItem("/series/{id:long}", Series, WithId("metric_series.id")).Describe("One series");
        metrics.MapList("/series/{id:long}/values", Values, OfSeries).Describe("A series' values, newest push first");
        metrics.MapList("/alerts", Alerts).Describe("Changes in series, newest push first");
        metrics.MapItem("/alerts/{id:long}", Alerts, WithId("metric_alerts.id")).Describe("One alert");
        metrics.MapSeriesReports();
    }

    /// <summary>Scopes a list to the rows whose column holds the route's id.</summary>
    public static ListRoutes.ScopeFinder WithId(string column) => (context, _) =>
        Task.FromResult(new ListScope(context.Project().Id, $"{column} = @id", new { id = context.RouteId() }));

    public static long RouteId(this HttpContext context) =>
        long.Parse(context.RouteText("id"), CultureInfo.InvariantCulture);

    public static async Task<MetricSeries> RequireSeriesAsync(HttpContext context, Session session) =>
        await MetricSeries.FindEffectiveAsync(session, context.Project().Id, context.RouteId())
        ?? throw ProblemException.NotFound(
            $"The project '{context.Project().Name}' has no series with the id {context.RouteId()}.");

    private static async Task<ListScope> OfSeries(HttpContext context, Session session) =>
        new(
            context.Project().Id,
            "metric_values.series_id = @Id",
            new { (await RequireSeriesAsync(context, session)).Id });

    private static string Latest(string column) => $"""
        (SELECT {column} FROM metric_values WHERE series_id = metric_series.id ORDER BY pushed_at DESC, id DESC LIMIT 1)
        """;
}
