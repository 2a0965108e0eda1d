namespace Logherd.Ingest.Jobs;

internal static class JobEvents
{
    public static async Task AnnounceAsync(Session session, Project project, List<StoredJob> changed)
    {
        if (changed.Count == 0)
        {
            return;
        }

        var sql = $"SELECT id, revision FROM pushes WHERE {session.In("id", "@ids")}";
        var ids = session.List(changed.Select(job => job.PushId).Distinct());
        var revisions = (await session.QueryAsync<(long, string?)>(sql, new { ids })).ToDictionary();
        foreach (var job in changed)
        {
            var payload = new
            {
                project = project.Name,
                revision = revisions[job.PushId],
                JobGuid = job.Guid,
                JobName = job.Name,
                job.Platform,
                job.State,
                job.Result,
            };
            Outbox.Add(session, project, "job.changed", payload, detail: job.State);
        }
    }
}
