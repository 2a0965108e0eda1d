using Logherd.Formats;

namespace Logherd.Features.Jobs;

/// <param name="LogId">Null for one that the build system reported. Its line numbers mean nothing.</param>
/// <param name="Step">The step.</param>
internal sealed record JobStep(long? LogId, LogStep Step)
{
    /// <summary>Null unless it was sent live.</summary>
    public string? Key { get; init; }

    public long? ExitCode { get; init; }

    public bool IsLost { get; init; }

    public bool IsRunning => Key is not null && Step.EndedAt is null;
}

/// <summary>Steps that follow each other.</summary>
internal sealed record StepRun(List<JobStep> Steps);

/// <summary>
/// A job's steps: those that it sent live and those in its other logs or, while there are none, those that its build
/// system reported.
/// </summary>
internal static class JobSteps
{
    private static readonly ComputedList<JobStep> Steps = new ComputedList<JobStep>("steps")
        .Text("name", row => row.Step.Name)
        .Text("result", row => row.Step.Result)
        .Time("started_at", row => row.Step.StartedAt?.ToUnixTimeMilliseconds())
        .Time("ended_at", row => row.Step.EndedAt?.ToUnixTimeMilliseconds())
        .Real("duration_ms", row => (row.Step.EndedAt - row.Step.StartedAt)?.TotalMilliseconds)
        .Integer("log_id", row => row.LogId)
        .Integer("first_line", row => row.LogId is null ? null : row.Step.FirstLine)
        .Integer("last_line", row => row.LogId is null ? null : row.Step.LastLine)
        .Text("key", row => row.Key)
        .Integer("exit_code", row => row.ExitCode)
        .Boolean("running", row => row.IsRunning)
        .Boolean("lost", row => row.IsLost);

    public static void MapJobSteps(this IEndpointRouteBuilder project) =>
        Steps.Map(project, "/jobs/{guid}/steps", ListAsync).WithTags("Jobs").Describe("A job's steps, in order");

    public static async Task<List<StepRun>> LoadAsync(Session session, long jobId)
    {
        var live = await LoadLiveAsync(session, jobId);
        var inLogs = (await TextLog.LoadAsync(session, [jobId]))
            .ExceptBy(live.Select(step => step.LogId), log => log.Id)
            .Select(log => log.Parts.Steps.ConvertAll(step => new JobStep(log.Id, step)));
        var runs = inLogs.Prepend(live).Where(steps => steps.Count > 0).Select(steps => new StepRun(steps)).ToList();
        if (runs.Count > 0)
        {
            return runs;
        }

        var reported = await LoadReportedAsync(session, jobId);
        return reported.Count > 0 ? [new StepRun(reported.ConvertAll(step => new JobStep(LogId: null, step)))] : [];
    }

    private static async Task<IEnumerable<JobStep>> ListAsync(HttpContext context, Session session)
    {
        var runs = await LoadAsync(session, await JobLists.RequireIdAsync(context, session));
        return runs.SelectMany(run => run.Steps);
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
        var rows = await session.QueryAsync<LiveRow>(sql, new { jobId });
        return rows.ConvertAll(row =>
        {
            var step = new LogStep(row.Name, row.Result ?? JobResults.Unknown, FirstLine: 1, row.Lines)
            {
                StartedAt = ToTime(row.StartedAt),
                EndedAt = ToTime(row.EndedAt),
            };
            return new JobStep(row.LogId, step) { Key = row.StepKey, ExitCode = row.ExitCode, IsLost = row.IsLost };
        });
    }

    private static async Task<List<LogStep>> LoadReportedAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT ordinal, name, result, started_at, ended_at
            FROM reported_steps
            WHERE job_id = @jobId
            ORDER BY ordinal
            """;
        var rows = await session.QueryAsync<(long Ordinal, string Name, string Result, long? Start, long? End)>(sql, new { jobId });
        return rows.ConvertAll(row => new LogStep(row.Name, row.Result, row.Ordinal, row.Ordinal)
        {
            StartedAt = ToTime(row.Start),
            EndedAt = ToTime(row.End),
        });
    }

    private static DateTimeOffset? ToTime(long? time) => time is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known) : null;

    private sealed class LiveRow
    {
        public required long LogId { get; init; }

        public required string StepKey { get; init; }

        public required string Name { get; init; }

        public string? Result { get; init; }

        public long Lines { get; init; }

        public long StartedAt { get; init; }

        public long? EndedAt { get; init; }

        public long? ExitCode { get; init; }

        public bool IsLost { get; init; }
    }
}
