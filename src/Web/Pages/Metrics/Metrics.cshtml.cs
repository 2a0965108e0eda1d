using Logherd.Analysis.Metrics;
using Logherd.Features.Metrics;
using Logherd.Web.Charts;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>The open alerts, the chart of one series, and the list from which to choose another.</summary>
internal sealed class MetricsPage(MetricQueries metrics, MetricChanges changes) : ProjectPage
{
    private const int PageSize = 50;
    private const int MaxValues = 600;
    private const int MaxAlerts = 20;

    private List<Alert> _ownAlerts = [];

    public ListPage<Alert> OpenAlerts { get; private set; } = null!;

    public Paged<Series> AllSeries { get; private set; } = null!;

    /// <summary>The one in the chart: as asked, or else that of the latest open alert, or else the first.</summary>
    public Series? Series { get; private set; }

    /// <summary>The latest of that series, latest first.</summary>
    public List<MetricValue> Values { get; private set; } = [];

    public SummaryStatistics? Statistics => SummaryStatistics.Of(Values.Select(value => value.Value));

    /// <summary>All open alerts, and then the acknowledged ones of the series in the chart.</summary>
    public List<Alert> Alerts => [.. OpenAlerts.Rows.Concat(_ownAlerts).DistinctBy(alert => alert.Id)];

    public Chart Draw(Series series)
    {
        var lines = Values
            .GroupBy(value => value.Branch ?? "no branch")
            .Select(branch => new ChartLine(branch.Key, [.. branch.Select(PointOf)]));
        return new Chart($"{MetricText.Name(series)} on each push", [.. lines], startsAtZero: false)
        {
            Format = MetricText.Value,
            Marks = _ownAlerts.ConvertAll(alert =>
                new ChartMark(alert.PushedAt, MetricText.Change(alert), Tones.Of(MetricText.Verdict(alert)))),
        };
    }

    public override async Task OnGetAsync()
    {
        OpenAlerts = await metrics.Alerts(Project)
            .Where(alert => alert.Status, AlertStatuses.Open)
            .ReadAsync(MaxAlerts, offset: 0, Aborted);
        AllSeries = await metrics.Series(Project)
            .Where(series => series.SearchText, FilterOperator.Contains, [Query.Text("q")])
            .OrderBy(series => series.ShouldAlert, descending: true)
            .OrderBy(series => series.Framework)
            .OrderBy(series => series.JobName)
            .OrderBy(series => series.Suite)
            .OrderBy(series => series.Test)
            .OrderBy(series => series.Platform)
            .ReadNaturallyAsync(SortKey, Paging.From(Query, PageSize) with { Anchor = "series" }, Aborted);

        var id = Query.Whole("series", 1, long.MaxValue)
            ?? OpenAlerts.Rows.FirstOrDefault()?.SeriesId
            ?? AllSeries.Rows.FirstOrDefault()?.Id;
        if (id is not null)
        {
            await ReadSeriesAsync(id.Value, Query.Text("branch"));
        }
    }

    public Task<IActionResult> OnPostAsync() => SubmitAsync(
        () => changes.ChangeAlertAsync(Project.Name, FormId("id"), ReadForm<AlertChange>(), Caller, Aborted),
        Links.Here);

    /// <summary>Those that can alert come first.</summary>
    private static string SortKey(Series series) => string.Join(
        '\n', series.ShouldAlert ? 1 : 2, series.Framework, series.JobName, series.Suite, series.Test, series.Platform);

    private async Task ReadSeriesAsync(long id, string? branch)
    {
        Series = await metrics.FindSeriesAsync(Project, id, Aborted)
            ?? throw Project.NotFound($"series with the id {id}");
        Values = await metrics.ValuesOfSeries(Project, id)
            .Where(value => value.Branch, [branch])
            .TakeAsync(MaxValues, Aborted);
        _ownAlerts = await metrics.Alerts(Project)
            .Where(alert => alert.SeriesId, id)
            .Where(alert => alert.Branch, [branch])
            .Where(alert => alert.Status, FilterOperator.Ne, AlertStatuses.Withdrawn)
            .TakeAsync(ListGrammar.DefaultLimit, Aborted);
    }

    private ChartPoint PointOf(MetricValue value)
    {
        var title = $"{MetricText.Value(value.Value, value)} on {Show.Short(value.Revision ?? "an unknown revision")}";
        var pushLink = value.Revision is { } revision ? Links.Push(revision) : null;
        var link = value.JobGuid is { } guid ? Links.Job(guid) : pushLink;
        var hasFailed = Tones.Of(value.JobResult) is "bad" or "broken" or "infra";
        return new ChartPoint(value.PushedAt, value.Value, title, link, hasFailed);
    }
}
