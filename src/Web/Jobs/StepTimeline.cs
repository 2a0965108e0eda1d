using System.Globalization;
using Logherd.Features.Board;
using Logherd.Features.Jobs;
using Logherd.Formats;

namespace Logherd.Web.Jobs;

/// <param name="LogId">The log that holds the step, if one does.</param>
/// <param name="Step">The step.</param>
/// <param name="Start">Where its bar begins, as a percentage.</param>
/// <param name="Width">How wide it is.</param>
internal sealed record StepBar(long? LogId, LogStep Step, string Start, string Width)
{
    public double? DurationMs => (Step.EndedAt - Step.StartedAt)?.TotalMilliseconds;
}

/// <summary>The steps of a log as bars: along its time or, where it tells none, along its lines.</summary>
internal sealed record StepTimeline(List<StepBar> Bars, bool IsByTime, int LeftOut)
{
    private const int MaxSteps = 60;
    private const double ThinnestPercent = 0.6;

    /// <summary>One for the steps that were sent live, which have a log each, and one for each other log.</summary>
    /// <param name="steps">Those of a job.</param>
    /// <param name="now">Where the bar of a running step ends.</param>
    public static List<StepTimeline> AllOf(List<JobStep> steps, DateTimeOffset now) =>
        [.. steps.GroupBy(step => step.Key is null ? step.LogId : null, (_, run) => Of([.. run], now))];

    private static StepTimeline Of(List<JobStep> run, DateTimeOffset now)
    {
        var steps = run.ConvertAll(each => each.Running
            ? each.Step with { Result = JobStates.Running, EndedAt = now }
            : each.Step);
        var isByTime = steps.Exists(step => step.EndedAt > step.StartedAt);
        var spans = steps.Select((step, index) => (Index: index, Step: step, Span: SpanOf(step, isByTime))).ToList();
        var first = spans.Min(each => each.Span?.From) ?? 0;
        var length = Math.Max((spans.Max(each => each.Span?.To) ?? 0) - first, 1);

        // Of very many steps, those that went wrong and those that took longest are the ones worth a row.
        var bars = spans
            .OrderByDescending(each => BoardJob.IsFailure(each.Step.Result))
            .ThenByDescending(each => each.Span?.To - each.Span?.From)
            .Take(MaxSteps)
            .OrderBy(each => each.Index)
            .Select(each => ToBar(run[each.Index].LogId, each.Step, each.Span));
        return new StepTimeline([.. bars], isByTime, Math.Max(steps.Count - MaxSteps, 0));

        StepBar ToBar(long? logId, LogStep step, (long From, long To)? span)
        {
            var width = span is null ? 0 : Math.Max(
                100.0 * (span.Value.To - span.Value.From) / length, ThinnestPercent);
            var start = Math.Min(100.0 * ((span?.From ?? first) - first) / length, 100 - width);
            return new StepBar(logId, step, Percent(start), Percent(width));
        }
    }

    private static (long From, long To)? SpanOf(LogStep step, bool isByTime) => (isByTime, step.StartedAt) switch
    {
        (false, _) => (step.FirstLine, step.LastLine + 1),
        (true, { } start) => (start.UtcTicks, (step.EndedAt ?? start).UtcTicks),
        _ => null,
    };

    private static string Percent(double share) => string.Create(CultureInfo.InvariantCulture, $"{share:0.##}%");
}
