using System.Text.Json.Serialization;
using Logherd.Formats;

namespace Logherd.Features.Jobs;

/// <summary>
/// A step of a job. Only one that was sent live has a key, and one that the build system reported has no log or lines.
/// </summary>
internal sealed record JobStep(
    [property: JsonIgnore] LogStep Step,
    string Name,
    string Result,
    Timestamp? StartedAt,
    Timestamp? EndedAt,
    double? DurationMs,
    long? LogId,
    long? FirstLine,
    long? LastLine,
    string? Key = null,
    long? ExitCode = null,
    bool Running = false,
    bool Lost = false)
{
    public static JobStep Of(LogStep step, long? logId) => new(
        step,
        step.Name,
        step.Result,
        step.StartedAt?.ToUnixTimeMilliseconds(),
        step.EndedAt?.ToUnixTimeMilliseconds(),
        (step.EndedAt - step.StartedAt)?.TotalMilliseconds,
        logId,
        logId is null ? null : step.FirstLine,
        logId is null ? null : step.LastLine);
}

internal static class JobSteps
{
    /// <summary>
    /// The steps that a job sent live and those in its other logs or, while there are none, those that its build system
    /// reported.
    /// </summary>
    public static async Task<List<JobStep>> LoadAsync(Session session, long jobId)
    {
        var live = await LoadLiveAsync(session, jobId);
        var inLogs = (await TextLog.LoadAsync(session, [jobId]))
            .ExceptBy(live.Select(step => step.LogId), log => log.Id)
            .SelectMany(log => log.Summary.Steps, (log, step) => JobStep.Of(step, log.Id));
        List<JobStep> steps = [.. live, .. inLogs];
        return steps.Count > 0 ? steps : await LoadReportedAsync(session, jobId);
    }

    private static async Task<List<JobStep>> LoadLiveAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT log_id, step_key, name, result, steps.lines, started_at, ended_at, exit_code, is_lost
            FROM steps
            JOIN logs ON logs.id = log_id
            WHERE steps.job_id = @jobId
            ORDER BY started_at, log_id
            """;
        var rows = await session.QueryAsync<StepRow>(sql, new { jobId });
        return rows.ConvertAll(row => JobStep.Of(row.ToLogStep(firstLine: 1, row.Lines), row.LogId) with
        {
            Key = row.StepKey,
            ExitCode = row.ExitCode,
            Running = row.EndedAt is null,
            Lost = row.IsLost,
        });
    }

    private static async Task<List<JobStep>> LoadReportedAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT ordinal, name, result, started_at, ended_at
            FROM reported_steps
            WHERE job_id = @jobId
            ORDER BY ordinal
            """;
        var rows = await session.QueryAsync<StepRow>(sql, new { jobId });
        return rows.ConvertAll(row => JobStep.Of(row.ToLogStep(row.Ordinal, row.Ordinal), logId: null));
    }

    /// <summary>A row of <c>steps</c> or of <c>reported_steps</c>.</summary>
    private sealed class StepRow
    {
        public long Ordinal { get; init; }

        public long? LogId { get; init; }

        public string? StepKey { get; init; }

        public required string Name { get; init; }

        public string? Result { get; init; }

        public long Lines { get; init; }

        public long? StartedAt { get; init; }

        public long? EndedAt { get; init; }

        public long? ExitCode { get; init; }

        public bool IsLost { get; init; }

        public LogStep ToLogStep(long firstLine, long lastLine) =>
            new(Name, Result ?? JobResults.Unknown, firstLine, lastLine)
            {
                StartedAt = ToTime(StartedAt),
                EndedAt = ToTime(EndedAt),
            };

        private static DateTimeOffset? ToTime(long? time) =>
            time is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known) : null;
    }
}
