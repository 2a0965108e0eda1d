using Logherd.Analysis.Metrics;
using Logherd.Features.Metrics;
using Logherd.Web.Charts;
using Logherd.Web.Display;
using Logherd.Web.Site;
using Microsoft.AspNetCore.Mvc;

namespace Logherd.Web.Pages;

/// <summary>The open alerts, the chart of one series, and the list from which to choose another.</summary>
internal sealed class MetricsPage : ProjectPage
{
    private const int PageSize = 50;
    private const int MaxValues = 600;
    private const int MaxAlerts = 20;

    /// <summary>The list of series, with all the words by which people know one, and a rank that puts those with alerts first.</summary>
    private static readonly ListDefinition NamedSeries = MetricLists.Series with
    {
        Fields =
        [
            .. MetricLists.Series.Fields,
            new("words", """
                framework || ' ' || COALESCE(job_name, '') || ' ' || suite || ' ' || COALESCE(test, '')
                    || ' ' || COALESCE(platform, '')
                """),
            new("rank", "CASE WHEN COALESCE(chosen_should_alert, should_alert) THEN '1' ELSE '2' END"),
        ],
    };

    private List<Row> _ownAlerts = [];

    public ListPage OpenAlerts { get; private set; } = new(0, []);

    public List<Row> AllSeries { get; private set; } = [];

    public Paging Paging { get => field ??= Paging.From(Query, PageSize) with { Anchor = "series" }; private set; }

    /// <summary>The one in the chart: as asked, or else that of the latest open alert, or else the first.</summary>
    public Row? Series { get; private set; }

    /// <summary>The latest of that series, latest first.</summary>
    public List<Row> Values { get; private set; } = [];

    public SummaryStatistics? Statistics => SummaryStatistics.Of(Values.Select(value => value.Real("value")!.Value));

    /// <summary>All open alerts, and then the acknowledged ones of the series in the chart.</summary>
    public List<Row> Alerts => [.. OpenAlerts.Rows.Concat(_ownAlerts).DistinctBy(alert => alert.Whole("id"))];

    public Chart Draw(Row series)
    {
        var lines = Values
            .GroupBy(value => value.Text("branch") ?? "no branch")
            .Select(branch => new ChartLine(branch.Key, [.. branch.Select(PointOf)]));
        return new Chart($"{MetricText.Name(series)} on each push", [.. lines], startsAtZero: false)
        {
            Format = MetricText.Value,
            Marks = _ownAlerts.ConvertAll(alert =>
                new ChartMark(
                    alert.Time("pushed_at")!.Value, MetricText.Change(alert), Tones.Of(MetricText.Verdict(alert)))),
        };
    }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        OpenAlerts = await session.ListAsync(
            MetricLists.Alerts, WholeProject, ("status", AlertStatuses.Open), ("limit", MaxAlerts));
        string[] order = ["rank", "framework", "job_name", "suite", "test", "platform"];
        var page = await session.ListNaturallyAsync(NamedSeries, WholeProject, order, Paging, ("words__contains", Query.Text("q")));
        AllSeries = page.Rows;
        Paging = Paging with { Total = page.Total };

        var id = Query.Whole("series", 1, long.MaxValue)
            ?? OpenAlerts.Rows.FirstOrDefault()?.Whole("series_id")
            ?? AllSeries.FirstOrDefault()?.Whole("id");
        if (id is not null)
        {
            await LoadSeriesAsync(session, id.Value);
        }
    });

    public Task<IActionResult> OnPostAsync() => SubmitAsync(
        () => MetricEndpoints.ChangeAlertAsync(FormId("id"), FormAsJson("status", "note"), HttpContext, Database),
        Links.Here);

    private async Task LoadSeriesAsync(Session session, long id)
    {
        Series = (await session.ListAsync(MetricLists.Series, WholeProject, ("id", id))).Rows.FirstOrDefault()
            ?? throw ProblemException.NotFound($"The project '{Project.Name}' has no series with the id {id}.");
        var (series, branch) = (("series_id", id), ("branch", Query.Text("branch")));
        var fields = ("field", "value,unit,revision,branch,pushed_at,job_guid,job_result");
        var values = await session.ListAsync(
            MetricLists.Values, WholeProject, series, branch, fields, ("limit", MaxValues));
        var alerts = await session.ListAsync(
            MetricLists.Alerts, WholeProject, series, branch, ("status__ne", AlertStatuses.Withdrawn));
        (Values, _ownAlerts) = (values.Rows, alerts.Rows);
    }

    private ChartPoint PointOf(Row value)
    {
        var revision = value.Text("revision");
        var push = Show.Short(revision ?? "an unknown revision");
        var title = $"{MetricText.Value(value.Real("value"), value)} on {push}";
        var pushLink = revision is null ? null : Links.Push(revision);
        var link = value.Text("job_guid") is { } guid ? Links.Job(guid) : pushLink;
        var hasFailed = Tones.Of(value.Text("job_result")) is "bad" or "broken" or "infra";
        return new ChartPoint(value.Time("pushed_at")!.Value, value.Real("value")!.Value, title, link, hasFailed);
    }
}
