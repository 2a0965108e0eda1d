using System.Data.Common;
using Logherd.Store.Search;
using Npgsql;

namespace Logherd.Store.Databases;

internal sealed class PostgresSession(
    Database database,
    DbConnection connection,
    DbTransaction? transaction,
    CancellationToken ct) : Session(database, connection, transaction, ct)
{
    public override string SkipLocked => "FOR UPDATE SKIP LOCKED";

    public override string ByCodePoint => " COLLATE \"C\"";

    public override SearchIndex SearchIndex => new PostgresSearchIndex(this);

    public override Maintenance Maintenance => new PostgresMaintenance(this);

    public override string In(string expression, string parameter) => $"{expression} = ANY({parameter})";

    public override object List(IEnumerable<long> values) => values.ToArray();

    public override object List(IEnumerable<string> values) => values.Select(StoredText.Clean).ToArray();

    public override string Contains(string expression, string parameter) => $"strpos({expression}, {parameter}) > 0";

    public override string JsonItems(string parameter) => $"jsonb_array_elements(CAST({parameter} AS jsonb))";

    public override async Task InsertAsync(RowBatch batch, string onConflict = "")
    {
        if (batch.Count == 0)
        {
            return;
        }

        var arrays = string.Join(", ", batch.Columns.Select((_, index) => $"${index + 1}"));
        await using var command = Connection.CreateCommand();
        command.Transaction = Transaction;
        command.CommandText =
            $"INSERT INTO {batch.Table} ({batch.ColumnNames}) SELECT * FROM unnest({arrays}) {onConflict}";
        foreach (var (_, values) in batch.Columns)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = values });
        }

        await command.ExecuteNonQueryAsync(Cancellation);
    }

    public override Task LockAsync(LockKind kind, long id = 0) =>
        ExecuteAsync("SELECT pg_advisory_xact_lock(@key)", new { key = KeyOf(kind, id) });

    public override Task LockSharedAsync(LockKind kind) =>
        ExecuteAsync("SELECT pg_advisory_xact_lock_shared(@key)", new { key = KeyOf(kind, id: 0) });

    private static long KeyOf(LockKind kind, long id) => ((long)kind << 48) | id;
}
