namespace Logherd.Store.Databases;

/// <summary>What backups and checks need that the two databases do differently.</summary>
internal abstract class Maintenance
{
    /// <summary>The folder of <c>migrations/</c> that is written for this database.</summary>
    public abstract string MigrationFolder { get; }

    public abstract Task<bool> HasTableAsync(string table);

    /// <summary>The highest id that a table has ever handed out, though its row may be gone. 0 if none.</summary>
    public abstract Task<long> LastIdAsync(SchemaTable table);

    /// <summary>Readies a table whose rows were inserted with their ids. New ids will follow <paramref name="lastId"/>.</summary>
    public abstract Task FinishLoadAsync(SchemaTable table, long lastId);

    /// <summary>What the database's own check of its files and indexes finds.</summary>
    public abstract Task<List<string>> FindDamageAsync();
}

internal sealed class SqliteMaintenance(Session session) : Maintenance
{
    public override string MigrationFolder => SqliteDatabase.MigrationFolder;

    public override Task<bool> HasTableAsync(string table) =>
        session.FindAsync<bool>("SELECT COUNT(*) > 0 FROM sqlite_schema WHERE lower(name) = @table", new { table });

    public override Task<long> LastIdAsync(SchemaTable table) =>
        session.FindAsync<long>("SELECT seq FROM sqlite_sequence WHERE name = @Name", new { table.Name });

    public override async Task FinishLoadAsync(SchemaTable table, long lastId)
    {
        const string sql = """
            DELETE FROM sqlite_sequence WHERE name = @Name;
            INSERT INTO sqlite_sequence (name, seq) VALUES (@Name, @lastId)
            """;
        if (lastId > 0)
        {
            await session.ExecuteAsync(sql, new { table.Name, lastId });
        }
    }

    public override async Task<List<string>> FindDamageAsync()
    {
        const string unindexed = """
            SELECT 'Search page ' || id || ' is missing from the index'
            FROM search_pages
            WHERE NOT EXISTS (SELECT 1 FROM search_terms WHERE rowid = search_pages.id)
            LIMIT 20
            """;
        var found = await session.QueryAsync<string>("PRAGMA integrity_check(20)");
        return found is ["ok"] ? await session.QueryAsync<string>(unindexed) : found;
    }
}

internal sealed class PostgresMaintenance(Session session) : Maintenance
{
    private const string Sequence = "CAST(pg_get_serial_sequence(@Name, @IdentityColumn) AS regclass)";

    public override string MigrationFolder => PostgresDatabase.MigrationFolder;

    public override Task<bool> HasTableAsync(string table) =>
        session.FindAsync<bool>("SELECT to_regclass(@table) IS NOT NULL", new { table });

    public override async Task<long> LastIdAsync(SchemaTable table) => table.IdentityColumn is null
        ? 0
        : await session.FindAsync<long>(
            $"SELECT COALESCE(pg_sequence_last_value({Sequence}), 0)", new { table.Name, table.IdentityColumn });

    public override async Task FinishLoadAsync(SchemaTable table, long lastId)
    {
        if (lastId > 0)
        {
            await session.ExecuteAsync(
                $"SELECT setval({Sequence}, @lastId)", new { table.Name, table.IdentityColumn, lastId });
        }

        // Autovacuum cannot see rows that are not committed, and without statistics the planner would scan them all.
        await session.ExecuteAsync($"ANALYZE {table.Name}");
    }

    /// <summary>Its checks need an extension and a superuser, so they are the operator's to run.</summary>
    public override Task<List<string>> FindDamageAsync() => Task.FromResult<List<string>>([]);
}
