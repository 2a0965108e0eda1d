namespace Logherd.Ingest.Jobs;

/// <summary>Reads and writes a project's rows of <c>jobs</c>, any number in one statement.</summary>
internal sealed class JobRows(Session session, Project project)
{
    public Task<List<StoredJob>> LoadAsync(IEnumerable<string> guids)
    {
        var sql = $"SELECT * FROM jobs WHERE project_id = @Id AND {session.In("guid", "@guids")}";
        return session.QueryAsync<StoredJob>(sql, new { project.Id, guids = session.List(guids) });
    }

    /// <summary>The attempts that had one of these guids until they ended in a retry.</summary>
    public async Task<List<StoredJob>> LoadRetriedAsync(IReadOnlyCollection<string> roots)
    {
        if (roots.Count == 0)
        {
            return [];
        }

        var sql = $"""
            SELECT *
            FROM jobs
            WHERE project_id = @Id AND {session.In("retry_of", "@roots")}
            """;
        return await session.QueryAsync<StoredJob>(sql, new { project.Id, roots = session.List(roots) });
    }

    public async Task<Dictionary<string, long>> FindIdsAsync(IEnumerable<string> guids)
    {
        var sql = $"SELECT guid, id FROM jobs WHERE project_id = @Id AND {session.In("guid", "@guids")}";
        var rows = await session.QueryAsync<(string, long)>(sql, new { project.Id, guids = session.List(guids) });
        return rows.ToDictionary();
    }

    public Task RenameAsync(StoredJob job) =>
        session.ExecuteAsync("UPDATE jobs SET guid = @Guid WHERE id = @Id", new { job.Id, job.Guid });

    public Task UpsertAsync(List<StoredJob> jobs)
    {
        var rows = RowBatch.Of("jobs", jobs)
            .Integer("project_id", _ => project.Id)
            .Text("guid", job => job.Guid)
            .Integer("push_id", job => job.PushId)
            .Text("state", job => job.State)
            .Text("result", job => job.Result)
            .Boolean("is_result_from_reports", job => job.IsResultFromReports)
            .Text("name", job => job.Name)
            .Text("symbol", job => job.Symbol)
            .Text("group_name", job => job.GroupName)
            .Text("group_symbol", job => job.GroupSymbol)
            .Text("platform", job => job.Platform)
            .Text("os", job => job.Os)
            .Text("architecture", job => job.Architecture)
            .Text("build_platform", job => job.BuildPlatform)
            .Text("build_os", job => job.BuildOs)
            .Text("build_architecture", job => job.BuildArchitecture)
            .Text("options", job => job.Options)
            .Text("machine", job => job.Machine)
            .Text("product", job => job.Product)
            .Text("who", job => job.Who)
            .Text("reason", job => job.Reason)
            .Text("build_system", job => job.BuildSystem)
            .Integer("tier", job => job.Tier)
            .Integer("submitted_at", job => job.SubmittedAt)
            .Integer("started_at", job => job.StartedAt)
            .Integer("ended_at", job => job.EndedAt)
            .Text("tested", job => job.Tested)
            .Text("parents", job => job.Parents)
            .Text("fork_point", job => job.ForkPoint)
            .Text("workflow", job => job.Workflow)
            .Text("run", job => job.Run)
            .Integer("attempt", job => job.Attempt)
            .Text("config", job => job.Config)
            .Integer("shard_index", job => job.ShardIndex)
            .Integer("shard_count", job => job.ShardCount)
            .Integer("exit_code", job => job.ExitCode)
            .Integer("lost_at", job => job.LostAt)
            .Text("properties", job => job.Properties)
            .Text("retry_of", job => job.RetryOf)
            .Text("field_states", job => job.FieldStates)
            .Integer("created_at", _ => session.Now)
            .Integer("updated_at", _ => session.Now);
        return session.InsertAsync(rows, rows.OverwriteOn("project_id, guid", "project_id", "guid", "created_at"));
    }
}
