namespace Logherd.Features.History;

/// <summary>What the analytics need to know of a push.</summary>
internal sealed record HistoryPush
{
    public const string Columns =
        "id, COALESCE(revision, revision_hash) AS revision, branch, base, pull_request, author, pushed_at, is_time_estimated";

    /// <summary>Comes before every real push.</summary>
    public static readonly HistoryPush Start = new() { Id = 0, Revision = "", PushedAt = long.MinValue };

    /// <summary>Comes after every real push.</summary>
    public static readonly HistoryPush End = new() { Id = long.MaxValue, Revision = "", PushedAt = long.MaxValue };

    public required long Id { get; init; }

    public required string Revision { get; init; }

    public string? Branch { get; init; }

    public string? Base { get; init; }

    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public long PushedAt { get; init; }

    public bool IsTimeEstimated { get; init; }

    public (long, long) Place => (PushedAt, Id);
}

/// <summary>
/// Reads a project's pushes in push order, a bounded stretch at a time, oldest first. The default branch also has
/// those that name neither a branch nor a base.
/// </summary>
internal sealed class PushHistory(Session session, long projectId, string? defaultBranch)
{
    /// <summary>Null where the pushes of the default branch name no branch.</summary>
    public string? DefaultBranch => defaultBranch;

    public static async Task<PushHistory> OpenAsync(Session session, long projectId)
    {
        const string firstBranch = """
            SELECT branch FROM pushes WHERE project_id = @projectId AND base IS NULL ORDER BY pushed_at, id LIMIT 1
            """;
        const string declared = "SELECT default_branch FROM projects WHERE id = @projectId";
        if (await session.FindAsync<string>(declared, new { projectId }) is { } branch)
        {
            return new PushHistory(session, projectId, branch);
        }

        var unnamed = new PushHistory(session, projectId, defaultBranch: null);
        foreach (var name in MainBranches.Common)
        {
            if (await unnamed.HasBranchAsync(name))
            {
                return new PushHistory(session, projectId, name);
            }
        }

        return new PushHistory(session, projectId, await session.FindAsync<string>(firstBranch, new { projectId }));
    }

    public bool IsOnDefaultBranch(HistoryPush push) =>
        push.Branch is null ? push.Base is null : push.Branch == defaultBranch;

    /// <summary>A usual name stands for a default branch whose pushes name no branch.</summary>
    public bool NamesDefaultBranch(string branch) =>
        defaultBranch is null ? MainBranches.Common.Contains(branch) : branch == defaultBranch;

    public async Task<bool> HasBranchAsync(string branch)
    {
        const string sql = "SELECT id FROM pushes WHERE project_id = @projectId AND branch = @branch LIMIT 1";
        return await session.FindAsync<long?>(sql, new { projectId, branch }) is not null;
    }

    public async Task<HistoryPush> GetAsync(long id) =>
        (await session.FindAsync<HistoryPush>($"SELECT {HistoryPush.Columns} FROM pushes WHERE id = @id", new { id }))!;

    public Task<List<HistoryPush>> GetAllAsync(IEnumerable<long> ids) => session.QueryAsync<HistoryPush>(
        $"SELECT {HistoryPush.Columns} FROM pushes WHERE {session.In("id", "@ids")}", new { ids = session.List(ids) });

    /// <summary>The pushes of a branch just before a push. A null branch is the default branch.</summary>
    public async Task<List<HistoryPush>> BeforeAsync(HistoryPush push, string? branch, int count) =>
        [.. (await ReadBranchAsync(push, branch, count, isBefore: true)).TakeLast(count)];

    /// <summary>The pushes of a branch just after a push. A null branch is the default branch.</summary>
    public async Task<List<HistoryPush>> AfterAsync(HistoryPush push, string? branch, int count) =>
        [.. (await ReadBranchAsync(push, branch, count, isBefore: false)).Take(count)];

    public Task<List<HistoryPush>> AnyBeforeAsync(HistoryPush push, int count) =>
        ReadAsync("TRUE", push, null, count, true);

    public Task<List<HistoryPush>> AnyAfterAsync(HistoryPush push, int count) =>
        ReadAsync("TRUE", push, null, count, false);

    private async Task<IEnumerable<HistoryPush>> ReadBranchAsync(
        HistoryPush push, string? branch, int count, bool isBefore)
    {
        var isMain = branch is null || NamesDefaultBranch(branch);
        var named = await ReadAsync("branch = @branch", push, (isMain ? defaultBranch : branch) ?? "", count, isBefore);
        var unnamed = isMain ? await ReadAsync("branch IS NULL AND base IS NULL", push, null, count, isBefore) : [];
        return named.Concat(unnamed).OrderBy(each => each.Place);
    }

    private async Task<List<HistoryPush>> ReadAsync(
        string condition, HistoryPush push, string? branch, int count, bool isBefore)
    {
        var (comparison, direction) = isBefore ? ("<", "DESC") : (">", "ASC");
        var sql = $"""
            SELECT {HistoryPush.Columns}
            FROM pushes
            WHERE project_id = @projectId AND {condition} AND (pushed_at, id) {comparison} (@PushedAt, @Id)
            ORDER BY pushed_at {direction}, id {direction}
            LIMIT {count}
            """;
        var pushes = await session.QueryAsync<HistoryPush>(sql, new { projectId, branch, push.PushedAt, push.Id });
        return [.. pushes.OrderBy(each => each.Place)];
    }
}
