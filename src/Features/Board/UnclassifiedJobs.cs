namespace Logherd.Features.Board;

/// <summary>The failed jobs that nobody has explained yet, from the latest push to the earliest.</summary>
internal sealed class UnclassifiedJobs(Session session, long projectId)
{
    private const string Source = $"FROM jobs WHERE jobs.project_id = @projectId AND {BoardJob.UnclassifiedSql}";

    public Task<long> CountAsync() => session.FindAsync<long>($"SELECT COUNT(*) {Source}", new { projectId });

    /// <summary>The guid of the first.</summary>
    public Task<string?> FirstAsync() =>
        session.FindAsync<string>($"SELECT guid {Source} ORDER BY push_id DESC, id DESC LIMIT 1", new { projectId });

    public Task<string?> NextAsync(long jobId) => FindAsync(jobId, "<", "DESC");

    public Task<string?> PreviousAsync(long jobId) => FindAsync(jobId, ">", "ASC");

    private Task<string?> FindAsync(long jobId, string comparison, string direction)
    {
        var sql = $"""
            SELECT guid
            {Source} AND (push_id, id) {comparison} (SELECT push_id, id FROM jobs AS this WHERE this.id = @jobId)
            ORDER BY push_id {direction}, id {direction}
            LIMIT 1
            """;
        return session.FindAsync<string>(sql, new { projectId, jobId });
    }
}
