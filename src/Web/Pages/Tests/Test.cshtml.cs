using Logherd.Analysis.Metrics;
using Logherd.Features.History;
using Logherd.Features.Trends;
using Logherd.Features.Triage;
using Logherd.Web.Charts;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>The runs of a test that ended with one signature.</summary>
internal sealed record TestSignature(string Signature, int Runs, Row Latest);

internal sealed class TestPage : ProjectPage
{
    private const int PageSize = 25;
    private const int MaxSignatures = 10;
    private const int MaxNameLength = 8000;

    public string Name => Query["name"] is [{ Length: > 0 and <= MaxNameLength } name]
        ? name
        : throw new InvalidFieldException("name", "is required: it says which test to show");

    /// <summary>Latest push first.</summary>
    public List<Row> Runs { get; private set; } = [];

    public bool IsCutShort { get; private set; }

    /// <summary>A row for each platform on which it flakes.</summary>
    public List<Row> Flakiness { get; private set; } = [];

    public List<Quarantine> Quarantines { get; private set; } = [];

    public Paging Paging => Paging.From(Query, PageSize) with { Total = Runs.Count, Anchor = "runs" };

    public double? MedianDuration => SummaryStatistics.Of(Runs
        .Where(run => run.Text("outcome") == "passed")
        .Select(run => run.Real("duration_ms"))
        .OfType<double>())?.Median;

    public IEnumerable<TestSignature> Signatures => Runs
        .Where(run => run.Text("signature") is not null)
        .GroupBy(run => run.Text("signature")!)
        .Select(runs => new TestSignature(runs.Key, runs.Count(), runs.First()))
        .OrderByDescending(signature => signature.Runs)
        .Take(MaxSignatures);

    public string LinkTo(Row run) =>
        run.Whole("line") is { } line ? Links.Log(run.Whole("log_id")!.Value, line) : Links.Job(run.Text("job_guid")!);

    public Chart? DrawDurations()
    {
        var lines = Runs
            .Where(run => run.Real("duration_ms") is not null && run.Text("outcome") != "skipped")
            .GroupBy(HistoryStrips.NameOf, (name, runs) => new ChartLine(name, [.. runs.Select(PointOf)]))
            .ToList();
        return lines.Count == 0
            ? null
            : new Chart("The duration of each run", lines, startsAtZero: true) { Format = FormatTick };
    }

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var history = await HttpContext.ComputeAsync(session, OpenHistoryAsync, ("limit", ListQuery.MaxLimit));
        Runs = history.Rows;
        IsCutShort = history.Total > Runs.Count;
        if (Runs.Exists(run => run.Text("signature") is not null))
        {
            Flakiness = (await HttpContext.ComputeAsync(session, FlakyList.OpenAsync, ("test", Name))).Rows;
        }

        var active = await Features.Triage.Quarantines.LoadActiveAsync(session, Project.Id);
        Quarantines = active.FindAll(quarantine => quarantine.Covers(Name, quarantine.Platform));
    });

    /// <summary>Ticks are round in milliseconds, and so in seconds, but not in minutes.</summary>
    private static string FormatTick(double milliseconds) =>
        milliseconds is > 0 and < 1000
            ? $"{MetricText.Value(milliseconds)} ms"
            : $"{MetricText.Value(milliseconds / 1000)} s";

    private Task<ComputedRows> OpenHistoryAsync(HttpContext context, Session session)
    {
        context.Request.QueryString = context.Request.QueryString.Add("test", Name);
        return HistoryList.OpenAsync(context, session);
    }

    private ChartPoint PointOf(Row run)
    {
        var duration = run.Real("duration_ms")!.Value;
        var title = $"{Show.Duration(duration)}, {run.Text("outcome")} on {Show.Short(run.Text("revision") ?? "")}";
        return new ChartPoint(
            run.Time("pushed_at")!.Value, duration, title, LinkTo(run), run.Text("outcome") == "failed");
    }
}
