using Dapper;
using Logherd.Store.Databases;

namespace Logherd.Store.Work;

/// <summary>A row that a worker has taken from a <see cref="LeasedQueue"/>.</summary>
internal interface ILeasedRow
{
    object Key { get; }

    /// <summary>Made anew each time the row is taken, so it tells the present holder from an earlier one.</summary>
    string Lease { get; }
}

/// <summary>
/// A table whose rows are worked on by one process at a time. Taking a row that is due writes a lease on it and moves
/// its due time to the end of the term, so if the worker dies the row comes due again by itself. Each method is one
/// statement in the caller's transaction. Those that change a row return false when its lease has been lost.
/// </summary>
internal sealed record LeasedQueue(string Table, string KeyColumn, TimeSpan Term)
{
    public string LeaseColumn { get; init; } = "lease";

    public string DueColumn { get; init; } = "due_at";

    /// <summary>For a table whose key has a second column: the condition that fixes it.</summary>
    public string? Scope { get; init; }

    /// <summary>What a row must meet to be taken, besides being due. It may use <c>@Now</c>.</summary>
    public string? Where { get; init; }

    public string? OrderBy { get; init; }

    /// <summary>Further assignments for taking a row. They see the lease of a worker that never gave it back.</summary>
    public string? OnTake { get; init; }

    /// <summary>What the worker gets to know of the row, besides <c>lease</c>.</summary>
    public required string Returning { get; init; }

    /// <summary>Whether a lease is lost when its term is over, and not only when another takes the row.</summary>
    public bool IsLapseFinal { get; init; }

    private string IsHeld => $"{KeyColumn} = @leasedKey AND {LeaseColumn} = @lease";

    private string SelectNext => $"""
        SELECT {KeyColumn}
        FROM {Table}
        WHERE {AllOf(Scope, Where, $"{DueColumn} <= @Now")}
        ORDER BY {OrderBy ?? DueColumn}
        LIMIT 1
        """;

    /// <summary>Needs no transaction, so an idle worker that asks this first writes nothing.</summary>
    public Task<bool> AnyDueAsync(Session session) =>
        session.FindAsync<bool>($"SELECT ({SelectNext}) IS NOT NULL", new { session.Now });

    /// <summary>Leases the first row that is due, if there is one.</summary>
    public Task<T?> TakeAsync<T>(Session session, object? parameters = null)
        where T : class, ILeasedRow
    {
        var sql = $"""
            UPDATE {Table}
            SET {Assignments($"{LeaseColumn} = @lease", $"{DueColumn} = @leaseEnd", OnTake)}
            WHERE {AllOf(Scope, $"{KeyColumn} = ({SelectNext} {session.SkipLocked})")}
            RETURNING {LeaseColumn} AS lease, {Returning}
            """;
        var own = new { lease = Guid.NewGuid().ToString("N"), leaseEnd = session.NowPlus(Term), session.Now };
        return session.FindAsync<T>(sql, Join(own, parameters));
    }

    public Task<bool> RenewAsync(Session session, ILeasedRow row)
    {
        var condition = AllOf(IsHeld, IsLapseFinal ? $"{DueColumn} > @Now" : null);
        var sql = $"UPDATE {Table} SET {DueColumn} = @leaseEnd WHERE {condition}";
        return ChangeAsync(session, row, sql, new { leaseEnd = session.NowPlus(Term) });
    }

    /// <summary>Changes a row, and keeps its lease.</summary>
    public Task<bool> UpdateAsync(Session session, ILeasedRow row, string set, object? parameters = null) =>
        ChangeAsync(session, row, $"UPDATE {Table} SET {set} WHERE {IsHeld}", parameters);

    /// <summary>Gives a row back, to be taken again from <paramref name="dueAt"/> on.</summary>
    public Task<bool> ReleaseAsync(
        Session session, ILeasedRow row, long dueAt, string? set = null, object? parameters = null) =>
        FinishAsync(session, row, Assignments($"{DueColumn} = @dueAt", set), Join(new { dueAt }, parameters));

    /// <summary>Ends the lease with assignments that take the row out of the queue.</summary>
    public Task<bool> FinishAsync(Session session, ILeasedRow row, string set, object? parameters = null) =>
        UpdateAsync(session, row, Assignments($"{LeaseColumn} = NULL", set), parameters);

    public Task<bool> DeleteAsync(Session session, ILeasedRow row, string? where = null, object? parameters = null) =>
        ChangeAsync(session, row, $"DELETE FROM {Table} WHERE {AllOf(IsHeld, where)}", parameters);

    private static async Task<bool> ChangeAsync(Session session, ILeasedRow row, string sql, object? parameters)
    {
        var own = new { leasedKey = row.Key, lease = row.Lease, session.Now };
        return await session.ExecuteAsync(sql, Join(own, parameters)) == 1;
    }

    private static string AllOf(params string?[] conditions) =>
        string.Join(" AND ", conditions.OfType<string>().Select(condition => $"({condition})"));

    private static string Assignments(params string?[] assignments) => string.Join(", ", assignments.OfType<string>());

    private static DynamicParameters Join(object own, object? others)
    {
        var parameters = new DynamicParameters(own);
        parameters.AddDynamicParams(others);
        return parameters;
    }
}
