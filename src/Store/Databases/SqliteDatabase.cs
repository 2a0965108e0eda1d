using System.Data.Common;
using Dapper;
using DbUp;
using Microsoft.Data.Sqlite;

namespace Logherd.Store.Databases;

/// <summary>A database in one file. SQLite has one writer, so writes queue here and share one connection.</summary>
internal sealed class SqliteDatabase(string path, TimeProvider clock) : Database(clock)
{
    public const string MigrationFolder = "sqlite";

    private const int Busy = 5;
    private const int IoError = 10;
    private const int Full = 13;
    private const int CannotOpen = 14;

    private readonly string _connectionString = new SqliteConnectionStringBuilder { DataSource = path }.ToString();
    private readonly SemaphoreSlim _writeLock = new(1, 1);
    private readonly Lock _opening = new();
    private SqliteConnection? _writer;
    private bool _isClosed;

    public override async Task MigrateAsync(IReadOnlyCollection<string> names, CancellationToken ct)
    {
        // This comes first, so that not even a setting is written to a database that is refused.
        if (!names.Except(await ReadAsync(Migrations.ReadAppliedAsync, ct)).Any() && await ReadAsync(IsInWalModeAsync, ct))
        {
            return;
        }

        await using var connection = await OpenAsync(ct);

        // Both are kept in the file, and auto_vacuum can be chosen only before the first table exists.
        await connection.ExecuteAsync("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
        Migrations.Apply(DeployChanges.To.SqliteDatabase(_connectionString), MigrationFolder, names);
    }

    public override Task ShrinkAsync(CancellationToken ct) => SqliteShrinker.ShrinkAsync(this, ct);

    public override async Task<T> WriteAsync<T>(Func<Session, Task<T>> work, CancellationToken ct)
    {
        await _writeLock.WaitAsync(ct);
        try
        {
            ObjectDisposedException.ThrowIf(_isClosed, this);
            _writer ??= await OpenWriterAsync(ct);
            return await TransactAsync(_writer, work, ct);
        }
        catch (SqliteException)
        {
            // A full disk can leave the connection inside a transaction that it cannot roll back.
            CloseWriter();
            throw;
        }
        finally
        {
            _writeLock.Release();
        }
    }

    public override bool IsOutage(Exception fault) =>
        fault is SqliteException { SqliteErrorCode: Busy or IoError or Full or CannotOpen };

    /// <summary>Takes its turn like a write, so that the connection is not closed under one.</summary>
    public override async ValueTask DisposeAsync()
    {
        await _writeLock.WaitAsync();
        try
        {
            _isClosed = true;
            CloseWriter();
            await using var pooled = new SqliteConnection(_connectionString);
            SqliteConnection.ClearPool(pooled);
        }
        finally
        {
            _writeLock.Release();
        }
    }

    /// <summary>
    /// One at a time, or the driver's pool can lend one connection to two threads (dotnet/efcore#39008). One of them
    /// then reads the other's older snapshot, and misses what has been committed since.
    /// </summary>
    protected override Task<DbConnection> OpenAsync(CancellationToken ct)
    {
        ct.ThrowIfCancellationRequested();
        var connection = new SqliteConnection(_connectionString);
        lock (_opening)
        {
            connection.Open();
        }

        return Task.FromResult<DbConnection>(connection);
    }

    protected override DbTransaction BeginSnapshot(DbConnection connection) =>
        ((SqliteConnection)connection).BeginTransaction(deferred: true);

    protected override Session CreateSession(
        DbConnection connection,
        DbTransaction? transaction,
        CancellationToken ct) =>
        new SqliteSession(this, connection, transaction, ct);

    /// <summary>A copy that <c>VACUUM INTO</c> made is not.</summary>
    private static async Task<bool> IsInWalModeAsync(Session session) =>
        await session.FindAsync<string>("PRAGMA journal_mode") == "wal";

    private async Task<SqliteConnection> OpenWriterAsync(CancellationToken ct)
    {
        // With anything less than FULL, a power cut could undo a commit that was already acknowledged.
        const string settings = """
            PRAGMA synchronous = FULL;
            PRAGMA foreign_keys = ON;
            PRAGMA cache_size = -16384;
            PRAGMA journal_size_limit = 67108864
            """;
        var unpooled = new SqliteConnectionStringBuilder(_connectionString) { Pooling = false };
        var connection = new PreparingConnection(unpooled.ToString());
        await connection.OpenAsync(ct);
        await connection.ExecuteAsync(settings);
        return connection;
    }

    private void CloseWriter()
    {
        _writer?.Dispose();
        _writer = null;
    }
}
