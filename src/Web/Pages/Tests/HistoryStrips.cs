using Logherd.Features.History;
using Logherd.Features.Results;
using Logherd.Web.Display;

namespace Logherd.Web.Pages;

/// <summary>How a test did on one push and platform, and the run that shows it best.</summary>
internal sealed record StripCell(string Outcome, HistoryRun Run);

/// <summary>One platform's cells, a push each. Null where the test did not run.</summary>
internal sealed record HistoryStrip(string Name, List<StripCell?> Cells);

internal static class HistoryStrips
{
    public const int MaxPushes = 100;

    /// <summary>A test keeps its strip when it moves between jobs.</summary>
    public static string NameOf(HistoryRun run) =>
        ShowResults.Join(run.Platform, run.Options, run.Subsuite) is { Length: > 0 } name ? name : "no platform";

    public static string OutcomeOf(HistoryRun run) =>
        run is { Outcome: RunOutcome.Passed, Signature: not null } ? "flaky" : EnumNames.Of(run.Outcome);

    /// <param name="runs">A test's history, latest push first.</param>
    public static List<HistoryStrip> Of(List<HistoryRun> runs)
    {
        var pushes = runs.Select(PushOf).Distinct().Take(MaxPushes).ToList();
        var strips = runs.GroupBy(NameOf).Select(platform =>
        {
            var byPush = platform.ToLookup(PushOf);
            return new HistoryStrip(platform.Key, pushes.ConvertAll(push => CellOf([.. byPush[push]])));
        });
        return [.. strips.OrderBy(strip => strip.Name, NaturalOrder.Instance)];
    }

    private static (string Revision, Timestamp Time) PushOf(HistoryRun run) => (run.Revision, run.PushedAt);

    private static StripCell? CellOf(List<HistoryRun> runs)
    {
        var passed = runs.Find(run => OutcomeOf(run) == "passed");
        if (runs.Find(run => OutcomeOf(run) is "failed" or "flaky") is { } failed)
        {
            return new StripCell(passed is null ? OutcomeOf(failed) : "flaky", failed);
        }

        return (passed ?? runs.FirstOrDefault()) is { } run ? new StripCell(OutcomeOf(run), run) : null;
    }
}
