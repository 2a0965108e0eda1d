using Logherd.Access;
using Logherd.Formats;
using Logherd.Store;

namespace Logherd.Query;

/// <summary>Steps that follow each other.</summary>
/// <param name="LogId">Null for those that the build system reported. Their line numbers mean nothing.</param>
/// <param name="Steps">In order.</param>
internal sealed record StepRun(long? LogId, List<LogStep> Steps);

/// <summary>A job's steps: those in its logs or, while no log has any, those that its build system reported.</summary>
internal static class JobSteps
{
    private static readonly ComputedList<(long? LogId, LogStep Step)> Steps = new ComputedList<(long? LogId, LogStep Step)>("steps")
        .Text("name", row => row.Step.Name)
        .Text("result", row => row.Step.Result)
        .Time("started_at", row => row.Step.StartedAt?.ToUnixTimeMilliseconds())
        .Time("ended_at", row => row.Step.EndedAt?.ToUnixTimeMilliseconds())
        .Real("duration_ms", row => (row.Step.EndedAt - row.Step.StartedAt)?.TotalMilliseconds)
        .Integer("log_id", row => row.LogId)
        .Integer("first_line", row => row.LogId is null ? null : row.Step.FirstLine)
        .Integer("last_line", row => row.LogId is null ? null : row.Step.LastLine);

    public static void MapJobSteps(this IEndpointRouteBuilder project) =>
        Steps.Map(project, "/jobs/{guid}/steps", ListAsync).WithTags("Jobs").Describe("A job's steps, in order");

    public static async Task<List<StepRun>> LoadAsync(Session session, long jobId)
    {
        var logs = (await TextLog.LoadAsync(session, [jobId])).FindAll(log => log.Parts.Steps.Count > 0);
        if (logs.Count > 0)
        {
            return logs.ConvertAll(log => new StepRun(log.Id, log.Parts.Steps));
        }

        var reported = await LoadReportedAsync(session, jobId);
        return reported.Count > 0 ? [new StepRun(LogId: null, reported)] : [];
    }

    private static async Task<IEnumerable<(long? LogId, LogStep Step)>> ListAsync(HttpContext context, Session session)
    {
        var runs = await LoadAsync(session, await JobLists.RequireIdAsync(context, session));
        return runs.SelectMany(run => run.Steps, (run, step) => (run.LogId, step));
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

        static DateTimeOffset? ToTime(long? time) => time is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known) : null;
    }
}
