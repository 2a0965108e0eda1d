using System.Data.Common;
using Dapper;
using Logherd.Store.Events;
using Logherd.Store.Search;

namespace Logherd.Store.Databases;

/// <summary>
/// One connection, and its transaction if it writes. SQL is written in the subset that both databases share; the
/// abstract members cover the rest.
/// </summary>
internal abstract class Session(
    Database database,
    DbConnection connection,
    DbTransaction? transaction,
    CancellationToken ct)
{
    private readonly List<Action> _afterCommit = [];

    public Database Database => database;

    /// <summary>
    /// When the session began, in milliseconds since the Unix epoch, the form in which times are stored.
    /// </summary>
    public long Now { get; } = database.Clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Events that will be written just before the commit.</summary>
    public List<OutgoingEvent> PendingEvents { get; } = [];

    /// <summary>Ends a SELECT that takes rows from a queue, so that workers do not wait for each other.</summary>
    public abstract string SkipLocked { get; }

    /// <summary>Follows a text expression to sort or compare it by code point, as both databases can.</summary>
    public abstract string ByCodePoint { get; }

    public abstract SearchIndex SearchIndex { get; }

    public abstract Maintenance Maintenance { get; }

    protected DbConnection Connection => connection;

    protected DbTransaction? Transaction => transaction;

    protected CancellationToken Cancellation => ct;

    public long NowPlus(TimeSpan time) => Now + (long)time.TotalMilliseconds;

    public long NowMinus(TimeSpan time) => NowPlus(-time);

    public async Task<List<T>> QueryAsync<T>(string sql, object? parameters = null)
    {
        var rows = await connection.QueryAsync<T>(Command(sql, parameters));
        return rows.AsList();
    }

    /// <summary>The first row, or the default of <typeparamref name="T"/> when there is none.</summary>
    public Task<T?> FindAsync<T>(string sql, object? parameters = null) =>
        connection.QueryFirstOrDefaultAsync<T?>(Command(sql, parameters));

    public Task<int> ExecuteAsync(string sql, object? parameters = null) =>
        connection.ExecuteAsync(Command(sql, parameters));

    public Task<DbDataReader> OpenReaderAsync(string sql, object? parameters = null) =>
        connection.ExecuteReaderAsync(Command(sql, parameters));

    /// <summary>A condition that holds when the expression is in a parameter made by <c>List</c>.</summary>
    public abstract string In(string expression, string parameter);

    public abstract object List(IEnumerable<long> values);

    public abstract object List(IEnumerable<string> values);

    /// <summary>A condition that holds when one text is part of another. Case matters.</summary>
    public abstract string Contains(string expression, string parameter);

    /// <summary>
    /// A table with one column, <c>value</c>, and a row for each item of the JSON array in the parameter.
    /// </summary>
    public abstract string JsonItems(string parameter);

    /// <summary>Inserts many rows at little more than the cost of one statement.</summary>
    /// <param name="batch">The rows.</param>
    /// <param name="onConflict">An ON CONFLICT clause. It must not meet the same key twice to update it.</param>
    public abstract Task InsertAsync(RowBatch batch, string onConflict = "");

    /// <summary>Waits until no other transaction holds this lock, and holds it until this one ends.</summary>
    public abstract Task LockAsync(LockKind kind, long id = 0);

    /// <summary>Holds a lock together with others, and against whoever takes it with <see cref="LockAsync"/>.</summary>
    public abstract Task LockSharedAsync(LockKind kind);

    public void AfterCommit(Action action) => _afterCommit.Add(action);

    public void RunAfterCommit() => _afterCommit.ForEach(action => action());

    private CommandDefinition Command(string sql, object? parameters) =>
        new(sql, parameters is null ? null : new CleanParameters(parameters), transaction, cancellationToken: ct);
}

/// <summary>
/// What a lock guards. Take them in this order. The numbers are shared by all processes on one database.
/// </summary>
internal enum LockKind
{
    Migrations = 1,
    Project = 2,
    Blobs = 12,
    Outbox = 3,
}
