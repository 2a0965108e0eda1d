using System.Data;
using System.Data.Common;
using System.Net.Sockets;
using Dapper;
using DbUp;
using Logherd.Store.Work;
using Npgsql;
using Polly;

namespace Logherd.Store.Databases;

/// <summary>A PostgreSQL database, which any number of processes may share.</summary>
internal sealed class PostgresDatabase(string connectionString, TimeProvider clock) : Database(clock)
{
    public const string MigrationFolder = "postgres";

    private static readonly ResiliencePipeline ThroughDeadlocks =
        new Backoff(TimeSpan.FromMilliseconds(30), TimeSpan.FromMilliseconds(150)).RetryOn(
            fault => fault is PostgresException { SqlState: PostgresErrorCodes.DeadlockDetected }, maxRetries: 3);

    private readonly NpgsqlDataSource _source = CreateSource(connectionString);

    /// <summary>The transaction does nothing but hold the lock while the scripts run on another connection.</summary>
    public override Task MigrateAsync(IReadOnlyCollection<string> names, CancellationToken ct) =>
        WriteAsync(session => MigrateUnderLockAsync(session, names), ct);

    public override async Task<T> WriteAsync<T>(Func<Session, Task<T>> work, CancellationToken ct)
    {
        return await ThroughDeadlocks.ExecuteAsync(TryAsync, ct);

        async ValueTask<T> TryAsync(CancellationToken token)
        {
            await using var connection = await OpenAsync(token);
            return await TransactAsync(connection, work, token);
        }
    }

    /// <summary>
    /// Any fault of the driver but a <see cref="PostgresException"/> means that the server did not answer. One that
    /// is read-only is in the middle of a failover.
    /// </summary>
    public override bool IsOutage(Exception fault) =>
        fault is NpgsqlException { IsTransient: true } or (NpgsqlException and not PostgresException)
            or PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction };

    public override ValueTask DisposeAsync() => _source.DisposeAsync();

    /// <summary>Whatever keeps us from connecting, a changed password or a name that does not resolve, is an outage.</summary>
    protected override async Task<DbConnection> OpenAsync(CancellationToken ct)
    {
        try
        {
            return await _source.OpenConnectionAsync(ct);
        }
        catch (Exception fault) when (fault is PostgresException or SocketException)
        {
            throw new NpgsqlException(fault.Message, fault);
        }
    }

    protected override DbTransaction BeginSnapshot(DbConnection connection) =>
        connection.BeginTransaction(IsolationLevel.RepeatableRead);

    protected override Session CreateSession(
        DbConnection connection,
        DbTransaction? transaction,
        CancellationToken ct) =>
        new PostgresSession(this, connection, transaction, ct);

    private static NpgsqlDataSource CreateSource(string connectionString)
    {
        // On a poor estimate PostgreSQL starts helper processes for a statement, or compiles it, anew at each run. Either
        // takes tens of milliseconds, and our statements are short.
        const string settings = "SET max_parallel_workers_per_gather = 0; SET jit = off";
        var builder = new NpgsqlDataSourceBuilder(connectionString);
        builder.UsePhysicalConnectionInitializer(
            connection => connection.Execute(settings),
            connection => connection.ExecuteAsync(settings));

        // A reset would undo the settings, and nothing else outlives a transaction.
        builder.ConnectionStringBuilder.NoResetOnClose = true;
        return builder.Build();
    }

    private async Task MigrateUnderLockAsync(Session session, IReadOnlyCollection<string> names)
    {
        await session.LockAsync(LockKind.Migrations);
        if (!names.Except(await Migrations.ReadAppliedAsync(session)).Any())
        {
            return;
        }

        var unpooled = new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false };
        Migrations.Apply(DeployChanges.To.PostgresqlDatabase(unpooled.ToString()), MigrationFolder, names);
    }
}
