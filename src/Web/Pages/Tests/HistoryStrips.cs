using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>How a test did on one push and platform, and the run that shows it best.</summary>
internal sealed record StripCell(string Outcome, Row Run);

/// <summary>One platform's cells, a push each. Null where the test did not run.</summary>
internal sealed record HistoryStrip(string Name, List<StripCell?> Cells);

internal static class HistoryStrips
{
    public const int MaxPushes = 100;

    /// <summary>A test keeps its strip when it moves between jobs.</summary>
    public static string NameOf(Row run) =>
        ShowResults.Words(run, "platform", "options", "subsuite") is { Length: > 0 } name ? name : "no platform";

    public static string OutcomeOf(Row run) =>
        run.Text("outcome") == "passed" && run.Text("signature") is not null ? "flaky" : run.Text("outcome")!;

    /// <param name="runs">Rows of the API's history, latest push first.</param>
    public static List<HistoryStrip> Of(List<Row> runs)
    {
        var pushes = runs.Select(PushOf).Distinct().Take(MaxPushes).ToList();
        var strips = runs.GroupBy(NameOf).Select(platform =>
        {
            var byPush = platform.ToLookup(PushOf);
            return new HistoryStrip(platform.Key, pushes.ConvertAll(push => CellOf([.. byPush[push]])));
        });
        return [.. strips.OrderBy(strip => strip.Name, NaturalOrder.Instance)];
    }

    private static (string? Revision, string? Time) PushOf(Row run) => (run.Text("revision"), run.Text("pushed_at"));

    private static StripCell? CellOf(List<Row> runs)
    {
        var passed = runs.Find(run => OutcomeOf(run) == "passed");
        if (runs.Find(run => OutcomeOf(run) is "failed" or "flaky") is { } failed)
        {
            return new StripCell(passed is null ? OutcomeOf(failed) : "flaky", failed);
        }

        return (passed ?? runs.FirstOrDefault()) is { } run ? new StripCell(OutcomeOf(run), run) : null;
    }
}
