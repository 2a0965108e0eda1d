using Logherd.Formats;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Metrics;

/// <summary>Stores the numbers that a log reports, and the durations of its steps.</summary>
internal static class LogMetrics
{
    private const int MaxSteps = 200;

    public static async Task SaveAsync(Session session, LeasedLog log, ParsedLog parsed)
    {
        const string hasValues = "SELECT 1 FROM metric_values WHERE log_id = @Id LIMIT 1";
        List<Metric> metrics = [.. parsed.Metrics, .. StepDurations(parsed.Steps)];
        if (metrics.Count == 0
            && (!log.MayHaveResults || await session.FindAsync<long?>(hasValues, new { log.Id }) is null))
        {
            return;
        }

        var job = await session.FindAsync<StoredJob>("SELECT * FROM jobs WHERE id = @JobId", new { log.JobId });
        var measurement = Measurement.Of(job!, $"log {log.Id}", metrics) with
        {
            LogId = log.Id,
            MayRepeatOtherSource = true,
        };
        await new MetricWriter(session, log.ProjectId).SaveAsync([measurement]);
    }

    /// <summary>Steps of one name are added up.</summary>
    private static IEnumerable<Metric> StepDurations(List<LogStep> steps) => steps
        .Where(step => step.EndedAt >= step.StartedAt)
        .GroupBy(step => step.Name, step => (step.EndedAt - step.StartedAt)!.Value.TotalSeconds)
        .Take(MaxSteps)
        .Select(
            step => new Metric(MetricFrameworks.Steps, step.Key, null, step.Sum()) { Unit = "s", ShouldAlert = false });
}
