using Logherd.Features.History;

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

    public bool IsPinned { get; init; }

    public long? ResultsExpiredAt { get; init; }
}

/// <summary>How many jobs of a push have one status on one platform.</summary>
internal readonly record struct JobCount(string? Platform, string Status, long Jobs);

/// <param name="Counts">Of all the jobs that the filter chose.</param>
/// <param name="Listed">Those that are shown one by one.</param>
internal sealed record BoardJobs(List<JobCount> Counts, List<BoardJob> Listed)
{
    public long Total => Counts.Sum(count => count.Jobs);
}

/// <summary>Reads pushes and their jobs for an overview. However large a push is, only a screenful is loaded.</summary>
internal sealed class BoardQueries(Database database)
{
    public const int MaxListed = 200;

    /// <summary>Where the filter names no branch or names the default one, it is set to the default branch.</summary>
    public async Task<BoardFilter> OnOneBranchAsync(Project project, BoardFilter filter, CancellationToken ct)
    {
        var history = await database.ReadAsync(session => PushHistory.OpenAsync(session, project.Id), ct);
        var isDefault = filter.Branch is null || history.NamesDefaultBranch(filter.Branch);
        return isDefault ? filter with { Branch = history.DefaultBranch, IsDefaultBranch = true } : filter;
    }

    /// <summary>Newest first. When the filter chooses among jobs, a push with none of them is left out.</summary>
    public Task<List<BoardPush>> ListPushesAsync(
        Project project, BoardFilter filter, int limit, int offset, CancellationToken ct)
    {
        return database.ReadAsync(ReadAsync, ct);

        Task<List<BoardPush>> ReadAsync(Session session)
        {
            var hasJob =
                $"EXISTS (SELECT 1 FROM jobs WHERE jobs.push_id = pushes.id AND {filter.JobCondition(session)})";
            var sql = $"""
                SELECT id, revision, branch, pull_request, author, pushed_at, is_pinned, results_expired_at
                FROM pushes
                WHERE project_id = @projectId AND {filter.PushCondition(session)}
                    AND {(filter.ChoosesJobs ? hasJob : "TRUE")}
                ORDER BY pushed_at DESC, id DESC
                LIMIT @limit OFFSET @offset
                """;
            return session.QueryAsync<BoardPush>(sql, filter.Parameters(new { projectId = project.Id, limit, offset }));
        }
    }

    public async Task<BoardPush> GetPushAsync(Project project, string revision, CancellationToken ct)
    {
        var pushId = await database.ReadAsync(session => PushFinder.RequireAsync(session, project, revision), ct);
        return (await ListPushesAsync(project, new BoardFilter { PushId = pushId }, limit: 1, offset: 0, ct))[0];
    }

    /// <summary>A large push has only its failures listed, the unclassified ones first.</summary>
    public async Task<BoardJobs> SummarizeJobsAsync(BoardPush push, BoardFilter filter, CancellationToken ct)
    {
        var counted = new BoardJobs(await CountJobsAsync(push, filter, ct), []);
        var (condition, order) = counted.Total <= MaxListed
            ? ("TRUE", "jobs.id")
            : (BoardJob.FailedSql, "jobs.classification_id, jobs.id");
        return counted with { Listed = await ListAsync(push, filter, $"{condition} ORDER BY {order}", offset: 0, ct) };
    }

    /// <summary>One page of all the jobs, whatever their status.</summary>
    public async Task<BoardJobs> ListJobsAsync(BoardPush push, BoardFilter filter, int offset, CancellationToken ct) =>
        new(
        await CountJobsAsync(push, filter, ct),
        await ListAsync(push, filter, "TRUE ORDER BY jobs.platform, jobs.options, jobs.id", offset, ct));

    public Task<List<JobCount>> CountJobsAsync(BoardPush push, BoardFilter filter, CancellationToken ct)
    {
        return database.ReadAsync(ReadAsync, ct);

        async Task<List<JobCount>> ReadAsync(Session session)
        {
            var sql = $"""
                SELECT jobs.platform, {BoardJob.StatusSql}, COUNT(*)
                FROM jobs
                WHERE jobs.push_id = @push AND {filter.JobCondition(session)}
                GROUP BY jobs.platform, jobs.state, jobs.result
                """;
            var rows = await session.QueryAsync<(string? Platform, string Status, long Jobs)>(
                sql, filter.Parameters(new { push = push.Id }));
            return rows.ConvertAll(row => new JobCount(row.Platform, row.Status, row.Jobs));
        }
    }

    /// <summary>The branches of the latest pushes.</summary>
    public Task<List<string>> ListBranchesAsync(Project project, CancellationToken ct)
    {
        const string sql = """
            SELECT DISTINCT branch
            FROM (SELECT branch FROM pushes WHERE project_id = @Id ORDER BY pushed_at DESC LIMIT 200) AS latest
            WHERE branch IS NOT NULL
            """;
        return database.ReadAsync(session => session.QueryAsync<string>(sql, new { project.Id }), ct);
    }

    private Task<List<BoardJob>> ListAsync(
        BoardPush push, BoardFilter filter, string choice, int offset, CancellationToken ct)
    {
        return database.ReadAsync(ReadAsync, ct);

        Task<List<BoardJob>> ReadAsync(Session session)
        {
            var sql = $"""
                SELECT {BoardJob.Columns}
                FROM jobs
                WHERE jobs.push_id = @push AND {filter.JobCondition(session)} AND {choice}
                LIMIT {MaxListed} OFFSET @offset
                """;
            return session.QueryAsync<BoardJob>(sql, filter.Parameters(new { push = push.Id, offset }));
        }
    }
}
