namespace Logherd.Features.Board;

/// <summary>The failed jobs that nobody has explained yet, from the latest push to the earliest.</summary>
internal sealed class UnclassifiedJobs(Database database)
{
    private const string Source = $"FROM jobs WHERE jobs.project_id = @Id AND {BoardJob.UnclassifiedSql}";

    public Task<long> CountAsync(Project project, CancellationToken ct) =>
        FindAsync<long>($"SELECT COUNT(*) {Source}", new { project.Id }, ct);

    /// <summary>The guid of the first.</summary>
    public Task<string?> FirstAsync(Project project, CancellationToken ct) =>
        FindAsync<string>($"SELECT guid {Source} ORDER BY push_id DESC, id DESC LIMIT 1", new { project.Id }, ct);

    public Task<string?> NextAsync(Project project, long jobId, CancellationToken ct) =>
        FindAsync<string>(NeighbourSql("<", "DESC"), new { project.Id, jobId }, ct);

    public Task<string?> PreviousAsync(Project project, long jobId, CancellationToken ct) =>
        FindAsync<string>(NeighbourSql(">", "ASC"), new { project.Id, jobId }, ct);

    private static string NeighbourSql(string comparison, string direction) => $"""
        SELECT guid
        {Source} AND (push_id, id) {comparison} (SELECT push_id, id FROM jobs AS this WHERE this.id = @jobId)
        ORDER BY push_id {direction}, id {direction}
        LIMIT 1
        """;

    private Task<T?> FindAsync<T>(string sql, object parameters, CancellationToken ct) =>
        database.ReadAsync(session => session.FindAsync<T>(sql, parameters), ct);
}
