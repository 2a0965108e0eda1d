namespace Logherd.Features.Retention;

/// <summary>The policy is no longer the one that a run began with.</summary>
internal sealed class PolicyChangedException() : Exception("The policy was changed during the run, which stopped there.");

/// <summary>Rows that retention walks through by a key, and which of them may go.</summary>
/// <param name="Table">Has a column <c>project_id</c>.</param>
/// <param name="Key">Unique within a project, and indexed.</param>
/// <param name="Condition">Holds for the rows that may go.</param>
internal sealed record Leftovers(string Table, string Key, string Condition)
{
    /// <summary>Whether an index has the project and then the key. Without one, the walk goes by the key alone.</summary>
    public bool IsIndexedByProject { get; init; } = true;

    /// <summary>The + 0 keeps SQLite from sorting all of the project's rows for each batch.</summary>
    public string InProject(long id) => IsIndexedByProject ? $"project_id = {id}" : $"project_id + 0 = {id}";
}

/// <summary>Runs retention's work in short transactions, so that the project's other writes get their turns.</summary>
internal sealed class RetentionBatches(Database database, RetentionPlan plan, bool isDry, CancellationToken ct)
{
    private const int RowsLookedAt = 500;

    public RetentionPlan Plan => plan;

    public bool IsDry => isDry;

    public Task<T> ReadAsync<T>(Func<Session, Task<T>> work) => database.ReadAsync(work, ct);

    /// <summary>
    /// One batch: a transaction under the project's lock or, in a dry run, a read. Whatever was found outside it must be
    /// checked again, since a push may have been pinned or a file sent meanwhile.
    /// </summary>
    public Task<T> RunAsync<T>(Func<Session, Task<T>> work)
    {
        return isDry ? ReadAsync(work) : database.WriteAsync(RunLockedAsync, ct);

        async Task<T> RunLockedAsync(Session session)
        {
            await Project.LockAsync(session, plan.Project.Name);
            var present = await StoredRetention.FindAsync(session, plan.Project.Id);
            return present.Policy == plan.Policy ? await work(session) : throw new PolicyChangedException();
        }
    }

    /// <summary>The keys of the rows that may go, a few at a time. No statement looks at more than a few hundred.</summary>
    public async IAsyncEnumerable<List<TKey>> FindAsync<TKey>(Leftovers leftovers, TKey beforeAll)
    {
        var sql = $"""
            SELECT {leftovers.Key}, CASE WHEN {leftovers.Condition} THEN 1 ELSE 0 END
            FROM {leftovers.Table}
            WHERE {leftovers.InProject(plan.Project.Id)} AND {leftovers.Key} > @after
            ORDER BY {leftovers.Key}
            LIMIT {RowsLookedAt}
            """;
        var after = beforeAll;
        while (await ReadAsync(session => session.QueryAsync<(TKey Key, long IsUnused)>(sql, new { after })) is [_, ..] rows)
        {
            after = rows[^1].Key;
            if (rows.FindAll(row => row.IsUnused == 1) is [_, ..] unused)
            {
                yield return unused.ConvertAll(row => row.Key);
            }
        }
    }

    /// <summary>What follows FROM, for those of the rows in the parameter <c>@keys</c> that may still go.</summary>
    public string StillUnused(Session session, Leftovers leftovers) => $"""
        {leftovers.Table}
        WHERE {leftovers.InProject(plan.Project.Id)} AND {session.In(leftovers.Key, "@keys")} AND {leftovers.Condition}
        """;
}
