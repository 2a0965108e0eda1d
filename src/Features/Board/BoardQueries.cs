namespace Logherd.Features.Board;

internal sealed class BoardPush
{
    public long Id { get; init; }

    /// <summary>Null while the push is known only by its revision hash.</summary>
    public string? Revision { get; init; }

    public string? Branch { get; init; }

    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public long PushedAt { get; init; }

    public long? ResultsExpiredAt { get; init; }
}

/// <summary>How many jobs of a push have one status on one platform.</summary>
internal readonly record struct JobCount(string? Platform, string Status, long Jobs);

/// <param name="Counts">Of all the jobs that the filter chose.</param>
/// <param name="Listed">Those that are shown one by one.</param>
internal sealed record PushJobs(List<JobCount> Counts, List<BoardJob> Listed)
{
    public long Total => Counts.Sum(count => count.Jobs);
}

/// <summary>Reads pushes and their jobs for an overview. However large a push is, only a screenful is loaded.</summary>
internal sealed class PushBoard(Session session, long projectId, BoardFilter filter)
{
    public const int MaxListed = 200;

    /// <summary>Newest first. When the filter chooses among jobs, a push with none of them is left out.</summary>
    public Task<List<BoardPush>> ReadPushesAsync(int limit, int offset = 0)
    {
        var hasJob = $"EXISTS (SELECT 1 FROM jobs WHERE jobs.push_id = pushes.id AND {filter.JobCondition(session)})";
        var sql = $"""
            SELECT id, revision, branch, pull_request, author, pushed_at, results_expired_at
            FROM pushes
            WHERE project_id = @projectId AND {filter.PushCondition(session)}
                AND {(filter.ChoosesJobs ? hasJob : "TRUE")}
            ORDER BY pushed_at DESC, id DESC
            LIMIT @limit OFFSET @offset
            """;
        return session.QueryAsync<BoardPush>(sql, filter.Parameters(new { projectId, limit, offset }));
    }

    /// <summary>A large push has only its failures listed, the unclassified ones first.</summary>
    public async Task<PushJobs> ReadJobsAsync(long pushId)
    {
        var counted = new PushJobs(await CountAsync(pushId), []);
        var listed = counted.Total <= MaxListed
            ? await ListAsync(pushId, "TRUE", "jobs.id", offset: 0)
            : await ListAsync(pushId, BoardJob.FailedSql, "jobs.classification_id, jobs.id", offset: 0);
        return counted with { Listed = listed };
    }

    /// <summary>One page of all the jobs, whatever their status.</summary>
    public async Task<PushJobs> ReadJobPageAsync(long pushId, int offset) =>
        new(await CountAsync(pushId), await ListAsync(pushId, "TRUE", "jobs.platform, jobs.options, jobs.id", offset));

    public async Task<List<JobCount>> CountAsync(long pushId)
    {
        var sql = $"""
            SELECT jobs.platform, {BoardJob.StatusSql}, COUNT(*)
            FROM jobs
            WHERE jobs.push_id = @push AND {filter.JobCondition(session)}
            GROUP BY jobs.platform, jobs.state, jobs.result
            """;
        var rows = await session.QueryAsync<(string? Platform, string Status, long Jobs)>(
            sql, filter.Parameters(new { push = pushId }));
        return rows.ConvertAll(row => new JobCount(row.Platform, row.Status, row.Jobs));
    }

    /// <summary>The branches of the latest pushes.</summary>
    public Task<List<string>> ReadBranchesAsync()
    {
        const string sql = """
            SELECT DISTINCT branch
            FROM (SELECT branch FROM pushes WHERE project_id = @projectId ORDER BY pushed_at DESC LIMIT 200) AS latest
            WHERE branch IS NOT NULL
            """;
        return session.QueryAsync<string>(sql, new { projectId });
    }

    private Task<List<BoardJob>> ListAsync(long pushId, string condition, string order, int offset)
    {
        var sql = $"""
            SELECT {BoardJob.Columns}
            FROM jobs
            WHERE jobs.push_id = @push AND {filter.JobCondition(session)} AND {condition}
            ORDER BY {order}
            LIMIT {MaxListed} OFFSET @offset
            """;
        return session.QueryAsync<BoardJob>(sql, filter.Parameters(new { push = pushId, offset }));
    }
}
