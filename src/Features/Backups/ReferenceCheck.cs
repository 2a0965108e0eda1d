namespace Logherd.Features.Backups;

/// <summary>Finds rows that name something which is not there. Each check is one statement, so it sees one moment.</summary>
internal sealed class ReferenceCheck(Session session, Action<string> report)
{
    /// <summary>References that have no foreign key, to spare the busiest tables the cost of one.</summary>
    private static readonly (string Table, SchemaReference Reference)[] Undeclared =
    [
        ("failures", new(["job_id"], "jobs", ["id"])),
        ("failures", new(["test_id"], "tests", ["id"])),
        ("failures", new(["project_id", "signature"], "signatures", ["project_id", "signature"])),
        ("logs", new(["project_id", "signature"], "signatures", ["project_id", "signature"])),
        ("tallies", new(["job_id"], "jobs", ["id"])),
        ("tallies", new(["set_id"], "test_sets", ["id"])),
        ("test_set_blocks", new(["set_id"], "test_sets", ["id"])),
    ];

    /// <summary>What some rows must have, though no key says so.</summary>
    private static readonly Check[] Duties =
    [
        new(
            "logs",
            """
            (format IS NOT NULL OR (parse_status IN ('parsed', 'skipped') AND parsed_at IS NOT NULL))
                AND blob_hash IS NOT NULL AND expired_at IS NULL
                AND NOT EXISTS (SELECT 1 FROM uploads WHERE hash = logs.blob_hash AND uploads.project_id = logs.project_id)
            """,
            "was parsed and has not expired, but its file is not stored"),
        new(
            "logs",
            """
            tests > 0 AND NOT EXISTS (SELECT 1 FROM tallies WHERE log_id = logs.id)
                AND (SELECT results_expired_at FROM jobs WHERE jobs.id = logs.job_id) IS NULL
            """,
            "had results, which have not expired and are not stored"),
        new(
            "logs",
            """
            format IS NOT NULL AND NOT EXISTS (SELECT 1 FROM search_pages WHERE log_id = logs.id) AND (
                EXISTS (SELECT 1 FROM failures WHERE log_id = logs.id) OR EXISTS (SELECT 1 FROM error_lines WHERE log_id = logs.id))
            """,
            "has failures or errors that search cannot find"),
        new(
            "jobs",
            "results_expired_at IS NULL AND failures > (SELECT COUNT(*) FROM failures WHERE job_id = jobs.id)",
            "had failures, which have not expired and are not all stored"),
        new(
            "steps",
            """
            size - sealed_size <> (SELECT COALESCE(SUM(length(text)), 0) FROM step_chunks WHERE log_id = steps.log_id)
                AND (SELECT expired_at FROM logs WHERE logs.id = steps.log_id) IS NULL
            """,
            "has lost a part of its live log"),
        new(
            "blobs",
            "EXISTS (SELECT 1 FROM dropped_objects WHERE dropped_objects.object_key = blobs.object_key)",
            "has an object that was given up for deletion"),
    ];

    private readonly List<SchemaTable> _tables = Schema.Of(Migrations.Known);

    /// <returns>How many kinds of reference were checked.</returns>
    public async Task<long> RunAsync()
    {
        var declared = _tables.SelectMany(table => table.References, (table, reference) => (table.Name, reference));
        var checks = declared.Concat(Undeclared).Select(ToCheck).Concat(Duties).ToList();
        foreach (var (table, isFaulty, fault) in checks)
        {
            var key = _tables.Single(each => each.Name == table).Columns.First(column => column.IsKey).Name;
            var sql = $"SELECT COUNT(*), CAST(MIN({key}) AS TEXT) FROM {table} WHERE {isFaulty}";
            if (await session.FindAsync<(long Count, string? First)>(sql) is { Count: > 0 } faulty)
            {
                var others = faulty.Count > 1 ? $" The same goes for {Plural.Count(faulty.Count - 1, "other")}." : "";
                report($"The row of {table} with the {key} {faulty.First} {fault}.{others}");
            }
        }

        return checks.Count;
    }

    private static Check ToCheck((string Table, SchemaReference Reference) link)
    {
        var (table, (columns, parent, keys, _)) = link;
        var isSet = string.Join(" AND ", columns.Select(column => $"{column} IS NOT NULL"));
        var matches = string.Join(" AND ", keys.Zip(columns, (key, column) => $"parent.{key} = {table}.{column}"));
        return new Check(
            table,
            $"{isSet} AND NOT EXISTS (SELECT 1 FROM {parent} AS parent WHERE {matches})",
            $"names, in {columns[^1]}, a row of {parent} that is missing");
    }

    /// <param name="Table">Whose rows are checked.</param>
    /// <param name="IsFaulty">Holds for a row that is.</param>
    /// <param name="Fault">Ends a sentence about that row.</param>
    private sealed record Check(string Table, string IsFaulty, string Fault);
}
