using Logherd.Analysis.Metrics;
using Logherd.Features.History;
using Logherd.Features.Results;
using Logherd.Features.Trends;
using Logherd.Features.Triage;
using Logherd.Web.Charts;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>The runs of a test that ended with one signature.</summary>
internal sealed record TestSignature(string Signature, int Runs, HistoryRun Latest);

internal sealed class TestPage(HistoryQueries history, FlakyTests flaky, Quarantines quarantines) : ProjectPage
{
    private const int PageSize = 25;
    private const int MaxSignatures = 10;
    private const int MaxNameLength = 8000;

    public string Name => Query["name"] is [{ Length: > 0 and <= MaxNameLength } name]
        ? name
        : throw new InvalidFieldException("name", "is required: it says which test to show");

    /// <summary>Latest push first.</summary>
    public List<HistoryRun> Runs { get; private set; } = [];

    public bool IsCutShort { get; private set; }

    /// <summary>A row for each platform on which it flakes.</summary>
    public List<FlakyTest> Flakiness { get; private set; } = [];

    public List<Quarantine> Quarantines { get; private set; } = [];

    public Paging Paging => Paging.From(Query, PageSize) with { Total = Runs.Count, Anchor = "runs" };

    public double? MedianDuration => SummaryStatistics.Of(Runs
        .Where(run => run.Outcome == RunOutcome.Passed)
        .Select(run => run.DurationMs)
        .OfType<double>())?.Median;

    public IEnumerable<TestSignature> Signatures => Runs
        .Where(run => run.Signature is not null)
        .GroupBy(run => run.Signature!)
        .Select(runs => new TestSignature(runs.Key, runs.Count(), runs.First()))
        .OrderByDescending(signature => signature.Runs)
        .Take(MaxSignatures);

    public string LinkTo(HistoryRun run) =>
        run.Line is { } line ? Links.Log(run.LogId, line) : Links.Job(run.JobGuid);

    public Chart? DrawDurations()
    {
        var lines = Runs
            .Where(run => run.DurationMs is not null && run.Outcome != RunOutcome.Skipped)
            .GroupBy(HistoryStrips.NameOf, (name, runs) => new ChartLine(name, [.. runs.Select(PointOf)]))
            .ToList();
        return lines.Count == 0
            ? null
            : new Chart("The duration of each run", lines, startsAtZero: true) { Format = FormatTick };
    }

    public override async Task OnGetAsync()
    {
        var window = Query.Read<WindowRequest>();
        (var total, Runs) = await history.List(Project, Name, window).ReadAsync(ListGrammar.MaxLimit, 0, Aborted);
        IsCutShort = total > Runs.Count;
        if (Runs.Exists(run => run.Signature is not null))
        {
            Flakiness = await flaky.List(Project, window)
                .Where(test => test.Test, Name)
                .TakeAsync(ListGrammar.DefaultLimit, Aborted);
        }

        var active = await quarantines.ActiveAsync(Project, Aborted);
        Quarantines = active.FindAll(quarantine => quarantine.Covers(Name, quarantine.Platform));
    }

    /// <summary>Ticks are round in milliseconds, and so in seconds, but not in minutes.</summary>
    private static string FormatTick(double milliseconds) =>
        milliseconds is > 0 and < 1000
            ? $"{MetricText.Value(milliseconds)} ms"
            : $"{MetricText.Value(milliseconds / 1000)} s";

    private ChartPoint PointOf(HistoryRun run)
    {
        var duration = run.DurationMs!.Value;
        var title = $"{Show.Duration(duration)}, {EnumNames.Of(run.Outcome)} on {Show.Short(run.Revision)}";
        return new ChartPoint(run.PushedAt, duration, title, LinkTo(run), run.Outcome == RunOutcome.Failed);
    }
}
