using Logherd.Ingest;

namespace Logherd.Features.Metrics;

internal static class MetricsFeature
{
    public static void AddPerformanceMetrics(this IServiceCollection services)
    {
        services.AddSingleton<MetricQueries>();
        services.AddSingleton<MetricChanges>();
        services.AddSingleton<SeriesReports>();
        services.AddSingleton<IIngestObserver, MetricsObserver>();
        services.AddWorker<AlertDetector>();
    }

    public static void MapPerformanceMetrics(this IEndpointRouteBuilder routes)
    {
        var reads = routes.MapProjectGroup(Role.Read, "Metrics");
        reads.MapList("/metrics", ListValues).Describe("The values of all series, newest push first");
        reads.MapList("/jobs/{guid}/metrics", ListValuesOfJob).Describe("A job's values");
        reads.MapList("/series", ListSeries).Describe("Series of values");
        reads.MapGet("/series/{id:long}", GetSeries).Describe("One series");
        reads.MapList("/series/{id:long}/values", ListValuesOfSeries, "metrics")
            .Describe("A series' values, newest push first");
        reads.MapGet("/series/{id:long}/statistics", GetStatistics)
            .Describe("Count, min, max, mean, deviation and percentiles of a series");
        reads.MapGet("/series/{id:long}/changes", GetChanges)
            .Describe("Every change point of a series, oldest first, those too small to alert included");
        reads.MapList("/alerts", ListAlerts).Describe("Changes in series, newest push first");
        reads.MapGet("/alerts/{id:long}", GetAlert).Describe("One alert");

        var writes = routes.MapProjectGroup(Role.Write, "Metrics");
        writes.MapPost("/metrics", Post)
            .Describe("Post values for a push or a job; an array posts them for several")
            .WithJsonBody<PostedMetrics>();
        writes.MapPatch("/series/{id:long}", ChangeSeries)
            .Describe("Choose how a series alerts; null goes back to what its values say");
        writes.MapPatch("/alerts/{id:long}", ChangeAlert).Describe("Acknowledge an alert, or open it again");
    }

    private static Listing<MetricValue> ListValues(Project project, MetricQueries metrics) => metrics.Values(project);

    private static Listing<MetricValue> ListValuesOfJob(Project project, string guid, MetricQueries metrics) =>
        metrics.ValuesOfJob(project, guid);

    private static Listing<Series> ListSeries(Project project, MetricQueries metrics) => metrics.Series(project);

    private static async Task<Series> GetSeries(
        Project project, long id, MetricQueries metrics, CancellationToken ct) =>
        await metrics.FindSeriesAsync(project, id, ct)
        ?? throw ProblemException.NotFound("None of the series has this id.");

    private static Listing<MetricValue> ListValuesOfSeries(Project project, long id, MetricQueries metrics) =>
        metrics.ValuesOfSeries(project, id);

    private static Task<SeriesStatistics> GetStatistics(
        Project project, long id, StatisticsRequest request, SeriesReports reports, CancellationToken ct) =>
        reports.StatisticsAsync(project, id, request, ct);

    private static Task<SeriesChanges> GetChanges(
        Project project, long id, SeriesRange range, SeriesReports reports, CancellationToken ct) =>
        reports.ChangesAsync(project, id, range, ct);

    private static Listing<Alert> ListAlerts(Project project, MetricQueries metrics) => metrics.Alerts(project);

    private static async Task<Alert> GetAlert(Project project, long id, MetricQueries metrics, CancellationToken ct) =>
        await metrics.FindAlertAsync(project, id, ct)
        ?? throw ProblemException.NotFound("None of the alerts has this id.");

    private static async Task<MetricsReceipt> Post(
        string project, HttpRequest request, MetricChanges metrics, CancellationToken ct) =>
        await metrics.PostAsync(project, PostedMetrics.ReadAll(await request.ReadJsonAsync()), ct);

    private static Task<SeriesChoices> ChangeSeries(
        string project, long id, SeriesChoicesChange change, Caller by, MetricChanges metrics, CancellationToken ct) =>
        metrics.ChangeSeriesAsync(project, id, change, by, ct);

    private static Task<Alert> ChangeAlert(
        string project, long id, AlertChange change, Caller by, MetricChanges metrics, CancellationToken ct) =>
        metrics.ChangeAlertAsync(project, id, change, by, ct);
}
