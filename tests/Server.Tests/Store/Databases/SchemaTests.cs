using Logherd.Features.Retention;
using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

/// <summary>These fail when a migration adds what retention or backups would pass over.</summary>
public class SchemaTests
{
    /// <summary>Tables that <see cref="ExpiringKind"/> does not name, but whose rows cascade from some that it deletes.</summary>
    private static readonly string[] GoWithTheirParent =
        ["tallies", "coalescings", "notes", "bug_links", "reported_steps", "steps", "heartbeats", "told_alerts"];

    /// <summary>Collected by <see cref="UploadRelease"/>.</summary>
    private static readonly string[] OfBlobs = ["blobs", "uploads", "line_indexes"];

    /// <summary>A push is never removed, and these are part of it or bound themselves.</summary>
    private static readonly string[] Stay = ["commits", "fixes", "reverts", "told_pushes", "watched_pushes", "deliveries"];

    private static readonly string[] LinkingNames = ["push_id", "job_id", "log_id", "job_guid", "hash", "blob_hash", "plain_hash"];

    private readonly List<SchemaTable> _tables = Schema.Of(Migrations.Known);

    [Fact]
    public void RetentionKnowsEveryTableThatRefersToPushesJobsLogsOrBlobs()
    {
        HashSet<string> reached = ["pushes", "jobs", "logs", "blobs"];
        foreach (var table in _tables)
        {
            var isLinked = table.References.Exists(reference => reached.Contains(reference.Table))
                || table.Columns.Exists(column => LinkingNames.Contains(column.Name));
            if (isLinked)
            {
                reached.Add(table.Name);
            }
        }

        var rows = ExpiringKind.PartsOfJobs.Append(ExpiringKind.Jobs).SelectMany(kind => kind.Rows);
        string[] known = [.. rows.Select(each => each.Table).Distinct(), .. GoWithTheirParent, .. OfBlobs, .. Stay, "pushes"];
        Assert.Empty(reached.Except(known));
        Assert.Empty(known.Except(reached));
        Assert.All(
            _tables.Where(table => GoWithTheirParent.Contains(table.Name)),
            table => Assert.Contains(table.References, to => to.Cascades && to.Table != "pushes" && reached.Contains(to.Table)));
    }

    /// <summary>A new holder of a blob has to be taught to <see cref="UploadRelease"/>, or its blob would be collected.</summary>
    [Fact]
    public void RetentionKnowsEveryColumnThatNamesABlob()
    {
        var columns = _tables.SelectMany(table => table.Columns
            .Where(column => column.Name == "hash" || column.Name.Contains("blob")
                || table.References.Exists(to => to.Table is "blobs" or "uploads" && to.Columns.Contains(column.Name)))
            .Select(column => $"{table.Name}.{column.Name}"));

        Assert.Equal(
            ["blobs.hash", "job_files.blob_hash", "line_indexes.hash", "line_indexes.plain_hash", "logs.blob_hash", "uploads.hash"],
            columns.Order(StringComparer.Ordinal));
    }

    /// <summary>Backups take the tables from SQLite's migrations, so PostgreSQL must have no others.</summary>
    [Fact]
    public async Task PostgresHasTheSameColumnsAndCountersAsSqlite()
    {
        const string sql = """
            SELECT table_name || '.' || column_name || ' ' || data_type || CASE WHEN is_identity = 'YES' THEN ' counted' ELSE '' END
            FROM information_schema.columns
            WHERE table_schema = 'public' AND table_name <> 'schemaversions' AND data_type <> 'tsvector'
            """;
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var database = await storage.OpenDatabaseAsync();

        var inPostgres = await database.ReadAsync(session => session.QueryAsync<string>(sql), default);

        var inSqlite = _tables.SelectMany(table => table.Columns, (table, column) =>
            $"{table.Name}.{column.Name} {NameOf(column.Type)}{(column.Name == table.IdentityColumn ? " counted" : "")}");
        Assert.Equal(inSqlite.Order(), inPostgres.Select(column => column.Replace(" integer", " bigint")).Order());

        static string NameOf(ColumnType type) => type switch
        {
            ColumnType.Integer => "bigint",
            ColumnType.Real => "double precision",
            ColumnType.Boolean => "boolean",
            ColumnType.Text => "text",
            _ => "bytea",
        };
    }
}
