namespace Logherd.Features.Retention;

/// <summary>Removes or marks the rows of one kind, from the oldest push up to the kind's boundary.</summary>
internal sealed class RowExpiry(RetentionBatches batches, ExpiringKind kind, RetentionReport report)
{
    private const int PushesLookedAt = 50;
    private const int OwnersInBatch = 25;

    private RetentionPlan Plan => batches.Plan;

    public async Task RunAsync()
    {
        if (Plan.BoundaryOf(kind) is not { } end)
        {
            return;
        }

        var after = new Boundary(long.MinValue, 0);
        while (await batches.ReadAsync(session => FindPushesAsync(session, after, end)) is [_, ..] pushes)
        {
            after = pushes[^1];
            var pushIds = pushes.ConvertAll(push => push.PushId);
            await ExpireAsync(pushIds, Owners.Jobs(Plan, kind));
            await ExpireAsync(pushIds, Owners.Pushes(Plan, kind));
        }
    }

    private async Task<List<Boundary>> FindPushesAsync(Session session, Boundary after, Boundary end)
    {
        const string sql = """
            SELECT pushed_at, id
            FROM pushes
            WHERE project_id = @Id AND (pushed_at, id) > (@afterTime, @afterId) AND (pushed_at, id) < (@PushedAt, @PushId)
            ORDER BY pushed_at, id
            LIMIT @PushesLookedAt
            """;
        var rows = await session.QueryAsync<(long PushedAt, long Id)>(
            sql,
            new { Plan.Project.Id, afterTime = after.PushedAt, afterId = after.PushId, end.PushedAt, end.PushId, PushesLookedAt });
        return rows.ConvertAll(row => new Boundary(row.PushedAt, row.Id));
    }

    private async Task ExpireAsync(List<long> pushIds, Owners owners)
    {
        if (owners.Rows.Count == 0)
        {
            return;
        }

        var hasRows = owners.Rows.Select(
            rows => $"EXISTS (SELECT 1 FROM {rows.Table} WHERE {rows.Where(column => $"{column} = {owners.Id}")} {Probe.EachRow})");
        var ids = await batches.ReadAsync(session => session.QueryAsync<long>(
            $"{owners.Select} AND {session.In("push.id", "@ids")} AND ({string.Join(" OR ", hasRows)})",
            new { ids = session.List(pushIds) }));
        foreach (var batch in ids.Chunk(OwnersInBatch))
        {
            kind.Count(report, await batches.RunAsync(session => ExpireBatchAsync(session, owners, batch)));
        }
    }

    private async Task<long> ExpireBatchAsync(Session session, Owners owners, long[] found)
    {
        var stillDue = await session.QueryAsync<long>(
            $"{owners.Select} AND {session.In(owners.Id, "@ids")}", new { ids = session.List(found) });
        var parameters = new { ids = session.List(stillDue), session.Now };
        if (!batches.IsDry && (kind == ExpiringKind.Results || kind == ExpiringKind.Jobs))
        {
            await MarkPushesAsync(session, parameters);
        }

        long counted = 0;
        foreach (var rows in owners.Rows.Where(rows => rows.IsCounted || !batches.IsDry))
        {
            var where = rows.Where(column => session.In(column, "@ids"));
            var change = rows.Change is null ? $"DELETE FROM {rows.Table}" : $"UPDATE {rows.Table} SET {rows.Change}";
            var count = batches.IsDry
                ? await session.FindAsync<long>($"SELECT COUNT(*) FROM {rows.Table} WHERE {where}", parameters)
                : await session.ExecuteAsync($"{change} WHERE {where}", parameters);
            counted += rows.IsCounted ? count : 0;
        }

        return counted;
    }

    /// <summary>In the transaction that takes the first results, so that at no moment does the push look clean.</summary>
    private static Task<int> MarkPushesAsync(Session session, object jobs)
    {
        var sql = $"""
            UPDATE pushes
            SET results_expired_at = @Now
            WHERE id IN (SELECT push_id FROM jobs WHERE {session.In("id", "@ids")}) AND results_expired_at IS NULL
            """;
        return session.ExecuteAsync(sql, jobs);
    }

    /// <param name="Id">The column of their ids.</param>
    /// <param name="Select">Finds those that are due. More conditions can follow.</param>
    /// <param name="Rows">What they have of the kind.</param>
    private sealed record Owners(string Id, string Select, List<ExpiringRows> Rows)
    {
        public static Owners Jobs(RetentionPlan plan, ExpiringKind kind) => new(
            "job.id",
            $"SELECT job.id FROM pushes AS push JOIN jobs AS job ON job.push_id = push.id WHERE {plan.IsJobDue(kind)}",
            [.. kind.Rows.Where(rows => rows.Owner != RowOwner.Push)]);

        public static Owners Pushes(RetentionPlan plan, ExpiringKind kind) => new(
            "push.id",
            $"SELECT push.id FROM pushes AS push WHERE {plan.IsPushDue(kind)}",
            [.. kind.Rows.Where(rows => rows.Owner == RowOwner.Push)]);
    }
}
