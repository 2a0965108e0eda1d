using Logherd.Features.Jobs;

namespace Logherd.Features.Metrics;

internal sealed class MetricQueries(Database database)
{
    private static readonly ListDefinition<Series> SeriesList = new("metric_series", "metric_series.id")
    {
        ProjectColumn = "metric_series.project_id",
    };

    private static readonly ListDefinition<MetricValue> ValueList = new(
        """
        metric_values
        JOIN metric_series ON metric_series.id = metric_values.series_id
        JOIN pushes ON pushes.id = metric_values.push_id
        LEFT JOIN jobs ON jobs.id = metric_values.job_id
        """,
        "metric_values.pushed_at DESC, metric_values.id DESC")
    {
        ProjectColumn = "metric_series.project_id",
    };

    private static readonly ListDefinition<Alert> AlertList = new(
        """
        metric_alerts
        JOIN metric_series ON metric_series.id = metric_alerts.series_id
        JOIN pushes ON pushes.id = metric_alerts.push_id
        LEFT JOIN pushes AS previous ON previous.id = metric_alerts.previous_push_id
        """,
        "pushes.pushed_at DESC, metric_alerts.id DESC")
    {
        ProjectColumn = "metric_alerts.project_id",
    };

    public static async Task<MetricSeries> RequireSeriesAsync(Session session, Project project, long id) =>
        await MetricSeries.FindEffectiveAsync(session, project.Id, id)
        ?? throw project.NotFound($"series with the id {id}");

    public static async Task<Alert> RequireAlertAsync(Session session, Project project, long id) =>
        await AlertList.FindAsync(session, ListScope.WithId(project, "metric_alerts.id", id))
        ?? throw project.NotFound($"alert with the id {id}");

    public Listing<Series> Series(Project project) => SeriesList.In(database, project);

    public Task<Series?> FindSeriesAsync(Project project, long id, CancellationToken ct) =>
        SeriesList.In(database, ListScope.WithId(project, "metric_series.id", id)).FirstOrDefaultAsync(ct);

    public Listing<MetricValue> Values(Project project) => ValueList.In(database, project);

    public Listing<MetricValue> ValuesOfJob(Project project, string guid) =>
        ValueList.In(database, JobQueries.OfJob(project, guid, "metric_values.job_id"));

    public Listing<MetricValue> ValuesOfSeries(Project project, long id) => ValueList.In(database, async session =>
    {
        var series = await RequireSeriesAsync(session, project, id);
        return ListScope.WithId(project, "metric_values.series_id", series.Id);
    });

    public Listing<Alert> Alerts(Project project) => AlertList.In(database, project);

    public Task<Alert?> FindAlertAsync(Project project, long id, CancellationToken ct) =>
        AlertList.In(database, ListScope.WithId(project, "metric_alerts.id", id)).FirstOrDefaultAsync(ct);
}
