using System.Data.Common;
using System.Text.Json;
using Logherd.Store.Search;
using Microsoft.Data.Sqlite;

namespace Logherd.Store.Databases;

internal sealed class SqliteSession(
    Database database,
    DbConnection connection,
    DbTransaction? transaction,
    CancellationToken ct) : Session(database, connection, transaction, ct)
{
    public override string SkipLocked => "";

    public override string ByCodePoint => "";

    public override SearchIndex SearchIndex => new SqliteSearchIndex(this);

    public override Maintenance Maintenance => new SqliteMaintenance(this);

    public override string In(string expression, string parameter) =>
        $"{expression} IN (SELECT value FROM json_each({parameter}))";

    public override object List(IEnumerable<long> values) => JsonSerializer.Serialize(values);

    public override object List(IEnumerable<string> values) =>
        JsonSerializer.Serialize(values.Select(StoredText.Clean));

    public override string Contains(string expression, string parameter) => $"instr({expression}, {parameter}) > 0";

    public override string JsonItems(string parameter) => $"json_each({parameter})";

    public override Task InsertAsync(RowBatch batch, string onConflict = "")
    {
        if (batch.Count == 0)
        {
            return Task.CompletedTask;
        }

        var parameters = batch.Columns.Select((_, index) => new SqliteParameter($"@p{index}", null)).ToArray();
        var placeholders = string.Join(", ", parameters.Select(parameter => parameter.ParameterName));
        using var command = Connection.CreateCommand();
        command.Transaction = Transaction;
        command.CommandText = $"INSERT INTO {batch.Table} ({batch.ColumnNames}) VALUES ({placeholders}) {onConflict}";
        command.Parameters.AddRange(parameters);
        for (var row = 0; row < batch.Count; row++)
        {
            for (var column = 0; column < parameters.Length; column++)
            {
                parameters[column].Value = batch.Columns[column].Values.GetValue(row) ?? DBNull.Value;
            }

            command.ExecuteNonQuery();
        }

        return Task.CompletedTask;
    }

    /// <summary>There is one writer at a time, so it holds every lock already.</summary>
    public override Task LockAsync(LockKind kind, long id = 0) => Task.CompletedTask;

    public override Task LockSharedAsync(LockKind kind) => Task.CompletedTask;
}
