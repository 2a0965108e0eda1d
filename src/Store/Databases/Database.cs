using System.Data.Common;
using Dapper;
using Logherd.Store.Events;
using Logherd.Store.Work;

namespace Logherd.Store.Databases;

/// <summary>The database, SQLite or PostgreSQL. All SQL runs in a <see cref="Session"/> that this hands out.</summary>
internal abstract class Database : IAsyncDisposable
{
    static Database()
    {
        DefaultTypeMap.MatchNamesWithUnderscores = true;
        SqlMapper.AddTypeHandler(new TimestampHandler());
    }

    protected Database(TimeProvider clock) => Clock = clock;

    public TimeProvider Clock { get; }

    /// <summary>Raised when this process commits events.</summary>
    public Signal EventsAdded { get; } = new();

    /// <summary>Applies the migrations that are missing, and refuses a schema newer than this program.</summary>
    public Task MigrateAsync(CancellationToken ct) => MigrateAsync(Migrations.Known, ct);

    public abstract Task MigrateAsync(IReadOnlyCollection<string> names, CancellationToken ct);

    /// <summary>Gives the space of deleted rows back to the file system, where the database leaves that to us.</summary>
    public virtual Task ShrinkAsync(CancellationToken ct) => Task.CompletedTask;

    /// <summary>Runs queries that all see the database as it was at the first. Writers do not wait for them.</summary>
    public async Task<T> ReadSnapshotAsync<T>(Func<Session, Task<T>> work, CancellationToken ct)
    {
        await using var connection = await OpenAsync(ct);
        await using var snapshot = BeginSnapshot(connection);
        return await work(CreateSession(connection, snapshot, ct));
    }

    /// <summary>
    /// Runs queries outside any transaction. Do not wait for a client inside <paramref name="work"/>.
    /// </summary>
    public async Task<T> ReadAsync<T>(Func<Session, Task<T>> work, CancellationToken ct)
    {
        await using var connection = await OpenAsync(ct);
        return await work(CreateSession(connection, null, ct));
    }

    public Task ReadAsync(Func<Session, Task> work, CancellationToken ct) => ReadAsync(WithResult(work), ct);

    /// <summary>
    /// Runs one transaction. The work may be run again after a deadlock, so it must change nothing else.
    /// </summary>
    public abstract Task<T> WriteAsync<T>(Func<Session, Task<T>> work, CancellationToken ct);

    public Task WriteAsync(Func<Session, Task> work, CancellationToken ct) => WriteAsync(WithResult(work), ct);

    /// <summary>Runs one transaction under a project's lock, and makes the project if it is new.</summary>
    public Task<T> WriteAsync<T>(string project, Func<Session, Project, Task<T>> work, CancellationToken ct) =>
        WriteAsync(async session => await work(session, await Project.LockAsync(session, project)), ct);

    /// <summary>Whether a fault says that the database is away or full, and not that the statement is wrong.</summary>
    public abstract bool IsOutage(Exception fault);

    public abstract ValueTask DisposeAsync();

    protected abstract Task<DbConnection> OpenAsync(CancellationToken ct);

    protected abstract DbTransaction BeginSnapshot(DbConnection connection);

    protected abstract Session CreateSession(DbConnection connection, DbTransaction? transaction, CancellationToken ct);

    protected async Task<T> TransactAsync<T>(DbConnection connection, Func<Session, Task<T>> work, CancellationToken ct)
    {
        await using var transaction = await connection.BeginTransactionAsync(ct);
        var session = CreateSession(connection, transaction, ct);
        var result = await work(session);
        await Outbox.FlushAsync(session);

        // Cancelling a commit would leave its outcome unknown.
        await transaction.CommitAsync(CancellationToken.None);
        session.RunAfterCommit();
        return result;
    }

    private static Func<Session, Task<bool>> WithResult(Func<Session, Task> work) => async session =>
    {
        await work(session);
        return true;
    };
}
