namespace Logherd.Features.Retention;

/// <summary>Removes the test sets, tests, signatures and series that nothing uses any more.</summary>
internal sealed class CatalogCollection(RetentionBatches batches)
{
    private static readonly string HoldsTest =
        $"block = tests.id / {TestSet.BlockSize} AND ((mask >> CAST(tests.id % {TestSet.BlockSize} AS INTEGER)) & 1) = 1";

    private static readonly Leftovers Sets = ById("test_sets", None("packs", "set_id = test_sets.id"));

    private static readonly Leftovers Tests = ById(
        "tests", $"{None("test_set_blocks", HoldsTest)} AND {None("failures", "test_id = tests.id")}");

    private static readonly Leftovers Signatures = new("signatures", "signature", $"{Unsigned("failures")} AND {Unsigned("logs")}");

    /// <summary>A series stays if somebody has chosen settings for it.</summary>
    private static readonly Leftovers Series = ById(
        "metric_series",
        $"""
        chosen_lower_is_better IS NULL AND chosen_should_alert IS NULL AND chosen_alert_threshold IS NULL
            AND {None("metric_values", "series_id = metric_series.id")}
            AND {None("metric_alerts", "series_id = metric_series.id")}
        """);

    public async Task RunAsync()
    {
        var plan = batches.Plan;
        if (plan.BoundaryOf(ExpiringKind.Results) is not null)
        {
            await RemoveAsync(Sets, TestSet.RemoveAsync);
            await RemoveAsync(Tests, (session, ids) => TestCatalog.RemoveAsync(session, plan.Project.Id, ids));
            await foreach (var signatures in batches.FindAsync(Signatures, beforeAll: ""))
            {
                await batches.RunAsync(session => session.ExecuteAsync(
                    $"DELETE FROM {batches.StillUnused(session, Signatures)}", new { keys = session.List(signatures) }));
            }
        }

        if (plan.BoundaryOf(ExpiringKind.Metrics) is not null)
        {
            await RemoveAsync(Series, (session, ids) => session.ExecuteAsync(
                $"DELETE FROM metric_series WHERE {session.In("id", "@ids")}", new { ids = session.List(ids) }));
        }
    }

    private static Leftovers ById(string table, string condition) => new(table, "id", condition) { IsIndexedByProject = false };

    private static string None(string table, string condition) =>
        $"NOT EXISTS (SELECT 1 FROM {table} WHERE {condition} {Probe.EachRow})";

    private static string Unsigned(string table) =>
        None(table, $"{table}.project_id = signatures.project_id AND {table}.signature = signatures.signature");

    private async Task RemoveAsync(Leftovers leftovers, Func<Session, List<long>, Task> remove)
    {
        await foreach (var found in batches.FindAsync(leftovers, beforeAll: 0L))
        {
            await batches.RunAsync(async session =>
            {
                var ids = await session.QueryAsync<long>(
                    $"SELECT id FROM {batches.StillUnused(session, leftovers)}", new { keys = session.List(found) });
                await remove(session, ids);
                return ids.Count;
            });
        }
    }
}
