using Dapper;
using Microsoft.Data.Sqlite;

namespace Logherd.Store.Databases;

internal enum ColumnType
{
    Integer,
    Real,
    Boolean,
    Text,
    Bytes,
}

internal sealed record SchemaColumn(string Name, ColumnType Type, bool IsKey);

/// <summary>A foreign key: the <paramref name="Columns"/> hold the <paramref name="Keys"/> of a row of another table.</summary>
internal sealed record SchemaReference(List<string> Columns, string Table, List<string> Keys, bool Cascades = false);

/// <param name="Name">The table.</param>
/// <param name="Columns">Those that both databases have.</param>
/// <param name="References">Its foreign keys.</param>
/// <param name="IdentityColumn">The key whose values the database hands out, if it does.</param>
internal sealed record SchemaTable(
    string Name, List<SchemaColumn> Columns, List<SchemaReference> References, string? IdentityColumn);

/// <summary>
/// The tables that some migrations give. They are read off an empty SQLite database in memory, so the answer is the same
/// for both databases and for any release, and leaves out what else a PostgreSQL database may hold.
/// </summary>
internal static class Schema
{
    /// <returns>Each table comes after those that it refers to.</returns>
    public static List<SchemaTable> Of(IReadOnlyCollection<string> migrations)
    {
        const string sql = """
            SELECT name, sql
            FROM sqlite_schema
            WHERE name IN (SELECT name FROM pragma_table_list WHERE type = 'table') AND name NOT LIKE 'sqlite%'
            ORDER BY name
            """;
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        foreach (var script in Migrations.Load(SqliteDatabase.MigrationFolder).Where(each => migrations.Contains(each.Name)))
        {
            connection.Execute(script.Contents);
        }

        var tables = connection.Query<(string Name, string Sql)>(sql).Select(table => Read(connection, table.Name, table.Sql));
        return ParentsFirst([.. tables]);
    }

    private static SchemaTable Read(SqliteConnection connection, string name, string definition)
    {
        const string findColumns = "SELECT name, type, pk FROM pragma_table_info(@name)";
        const string findReferences = """
            SELECT id, "table", "from", "to", on_delete
            FROM pragma_foreign_key_list(@name)
            ORDER BY id, seq
            """;
        var columns = connection.Query<(string Name, string Type, long KeyPart)>(findColumns, new { name })
            .Select(column => new SchemaColumn(column.Name, TypeOf(column.Type), column.KeyPart > 0))
            .ToList();
        var references = connection
            .Query<(long Id, string Table, string From, string To, string OnDelete)>(findReferences, new { name })
            .GroupBy(part => (part.Id, part.Table, part.OnDelete))
            .Select(parts => new SchemaReference(
                [.. parts.Select(part => part.From)],
                parts.Key.Table,
                [.. parts.Select(part => part.To)],
                parts.Key.OnDelete == "CASCADE"));
        var hasIdentity = definition.Contains("AUTOINCREMENT", StringComparison.Ordinal);
        var identityColumn = hasIdentity ? columns.Single(each => each.IsKey).Name : null;
        return new SchemaTable(name, columns, [.. references], identityColumn);
    }

    private static ColumnType TypeOf(string declared) => declared switch
    {
        "INTEGER" or "BIGINT" => ColumnType.Integer,
        "DOUBLE PRECISION" => ColumnType.Real,
        "BOOLEAN" => ColumnType.Boolean,
        "TEXT" => ColumnType.Text,
        "BLOB" => ColumnType.Bytes,
        _ => throw new NotSupportedException($"A backup cannot hold a column of the type {declared}."),
    };

    private static List<SchemaTable> ParentsFirst(List<SchemaTable> tables)
    {
        var ordered = new List<SchemaTable>();
        while (tables.Count > 0)
        {
            var next = tables.Find(table => table.References.All(to => ordered.Exists(done => done.Name == to.Table)))
                ?? throw new NotSupportedException($"The foreign keys of {tables[0].Name} lead in a circle.");
            tables.Remove(next);
            ordered.Add(next);
        }

        return ordered;
    }
}
