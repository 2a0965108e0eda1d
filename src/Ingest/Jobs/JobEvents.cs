namespace Logherd.Ingest.Jobs;

internal static class JobEvents
{
    public static void Changed(Session session, Project project, StoredJob job, string? revision)
    {
        var payload = new
        {
            project = project.Name,
            revision,
            JobGuid = job.Guid,
            JobName = job.Name,
            job.Platform,
            job.State,
            job.Result,
        };
        Outbox.Add(session, project, "job.changed", payload, detail: job.State);
    }
}
