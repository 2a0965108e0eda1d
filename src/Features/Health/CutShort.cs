using Logherd.Formats;

namespace Logherd.Features.Health;

/// <summary>Where a job's log shows that its runner stopped before it had run all the tests.</summary>
internal sealed record CutShort(long LogId, long Line, string Text)
{
    /// <summary>The first such line of each of the jobs that has one, by the job's id.</summary>
    public static async Task<Dictionary<long, CutShort>> LoadAsync(Session session, IEnumerable<long> jobIds)
    {
        // A job that succeeded may have printed the words in a test, or in a first try that it made up for.
        var sql = $"""
            SELECT job_id, log_id, line, text
            FROM jobs
            JOIN logs ON logs.job_id = jobs.id
            JOIN log_causes ON log_causes.log_id = logs.id AND log_causes.kind = '{CauseKinds.Stop}'
            WHERE {session.In("jobs.id", "@ids")} AND (format <> '{LogFormats.Text}' OR result <> 'success')
            ORDER BY format <> '{LogFormats.Text}', log_id
            """;
        var stops = await session.QueryAsync<(long JobId, long LogId, long Line, string Text)>(
            sql, new { ids = session.List(jobIds) });
        return stops
            .DistinctBy(stop => stop.JobId)
            .ToDictionary(stop => stop.JobId, stop => new CutShort(stop.LogId, stop.Line, stop.Text));
    }
}
