namespace Logherd.Ingest.Jobs;

/// <summary>Remembers which jobs were made unnecessary by others, whichever of the two arrives first.</summary>
internal sealed class Coalescings(Session session, Project project)
{
    /// <summary>Those that these messages supersede, and those among these guids that earlier messages did.</summary>
    public async Task<HashSet<string>> FindSupersededAsync(
        IEnumerable<JobSubmission> messages,
        IEnumerable<string> guids)
    {
        var sql = $"""
            SELECT guid
            FROM coalescings
            WHERE project_id = @Id AND is_superseded AND {session.In("guid", "@guids")}
            """;
        var earlier = await session.QueryAsync<string>(sql, new { project.Id, guids = session.List(guids) });
        return [.. earlier, .. messages.SelectMany(message => Others(message, message.Superseded))];
    }

    public async Task SaveAsync(IEnumerable<(long JobId, JobSubmission Message)> messages)
    {
        var listed = new List<(long JobId, string Guid, bool IsSuperseded)>();
        foreach (var (jobId, message) in messages)
        {
            listed.AddRange(Others(message, message.Coalesced).Select(guid => (jobId, guid, false)));
            listed.AddRange(Others(message, message.Superseded).Select(guid => (jobId, guid, true)));
        }

        if (listed.Count == 0)
        {
            return;
        }

        var rows = RowBatch.Of("coalescings", listed)
            .Integer("project_id", _ => project.Id)
            .Text("guid", row => row.Guid)
            .Integer("job_id", row => row.JobId)
            .Boolean("is_superseded", row => row.IsSuperseded);
        await session.InsertAsync(rows, "ON CONFLICT DO NOTHING");

        // Clients poll by the time of the last change.
        var touch = $"UPDATE jobs SET updated_at = @Now WHERE project_id = @Id AND {session.In("guid", "@guids")}";
        var guids = session.List(listed.Select(row => row.Guid));
        await session.ExecuteAsync(touch, new { project.Id, session.Now, guids });
    }

    private static IEnumerable<string> Others(JobSubmission message, IEnumerable<string> guids) =>
        guids.Where(guid => guid != message.Guid);
}
