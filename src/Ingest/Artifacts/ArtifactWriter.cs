using Logherd.Formats;
using Logherd.Formats.Text;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Artifacts;

/// <summary>Stores artifacts. The first of each name stands. The caller holds the project's lock.</summary>
internal sealed class ArtifactWriter(Session session, Project project, IngestWriters writers)
{
    private const string KeepFirst = "ON CONFLICT DO NOTHING";

    /// <summary>What the server makes from a job's text log.</summary>
    private static readonly string[] MadeFromLog =
    [
        TreeherderArtifacts.TextLogSummaryName,
        TreeherderArtifacts.JobInfoName,
        TreeherderArtifacts.BugSuggestionsName,
    ];

    /// <summary>Every artifact that is submitted for a job passes through here, once the job is known.</summary>
    public async Task SaveForJobsAsync(IEnumerable<JobArtifact> artifacts)
    {
        // What was submitted replaces what the server makes, so it does not matter whether the log was parsed first.
        const string replaceGenerated = """
            ON CONFLICT (job_id, name) DO UPDATE SET type = excluded.type, content = excluded.content
            WHERE artifacts.content IS NULL
            """;
        var others = artifacts.ToList();
        foreach (var observer in writers.Observers)
        {
            others = await observer.TakeArtifactsAsync(session, project, others);
        }

        var firsts = others.DistinctBy(row => (row.JobId, row.Artifact.Name)).ToList();
        var rows = RowsOf(firsts, row => row.Artifact).Integer("job_id", row => row.JobId);
        await session.InsertAsync(rows, replaceGenerated);

        var summaries = firsts.Where(row => row.Artifact.Name == TreeherderArtifacts.TextLogSummaryName);
        await AddGeneratedAsync([.. summaries.Select(row => (row.JobId, TreeherderArtifacts.BugSuggestionsName))]);
    }

    public Task SaveForPushAsync(long pushId, IReadOnlyList<ArtifactSubmission> artifacts) =>
        session.InsertAsync(RowsOf(artifacts, artifact => artifact).Integer("push_id", _ => pushId), KeepFirst);

    /// <returns>How many of them wait for a job that has not arrived.</returns>
    public async Task<int> SaveAsync(IReadOnlyList<StandaloneArtifact> artifacts)
    {
        var pushes = writers.Pushes(session, project);
        foreach (var lone in artifacts.Where(lone => lone.Push is not null))
        {
            await SaveForPushAsync((await pushes.SaveAsync(lone.Push!)).Id, [lone.Artifact]);
        }

        var ofJobs = artifacts.Where(lone => lone.JobGuid is not null).ToList();
        var jobIds = await new JobRows(session, project).FindIdsAsync(ofJobs.Select(lone => lone.JobGuid!));
        var known = ofJobs.Where(lone => jobIds.ContainsKey(lone.JobGuid!));
        await SaveForJobsAsync(known.Select(lone => new JobArtifact(jobIds[lone.JobGuid!], lone.Artifact)));

        var waiting = ofJobs.FindAll(lone => !jobIds.ContainsKey(lone.JobGuid!));
        var rows = RowsOf(waiting, lone => lone.Artifact).Text("awaited_guid", lone => lone.JobGuid);
        await session.InsertAsync(rows, KeepFirst);
        return waiting.Count;
    }

    /// <summary>Gives new jobs the artifacts that came before them.</summary>
    public async Task ClaimWaitingAsync(IReadOnlyDictionary<string, long> jobIds)
    {
        if (jobIds.Count == 0)
        {
            return;
        }

        var sql = $"""
            DELETE FROM artifacts
            WHERE project_id = @Id AND awaited_guid IS NOT NULL AND {session.In("awaited_guid", "@guids")}
            RETURNING awaited_guid, name, type, content
            """;
        var parameters = new { project.Id, guids = session.List(jobIds.Keys) };
        var rows = await session.QueryAsync<(string Guid, string Name, string Type, string Content)>(sql, parameters);
        await SaveForJobsAsync(rows.Select(
            row => new JobArtifact(jobIds[row.Guid], new ArtifactSubmission(row.Name, row.Type, row.Content))));
    }

    public Task AddGeneratedAsync(LeasedLog log, ParsedLog parsed)
    {
        var isTextLog = parsed.Format == LogFormats.Text || TextLogNames.Main.Contains(log.Name);
        return AddGeneratedAsync(isTextLog ? [.. MadeFromLog.Select(name => (log.JobId, name))] : []);
    }

    /// <summary>Lists artifacts without content. <c>GeneratedArtifacts</c> makes it when they are read.</summary>
    private Task AddGeneratedAsync(IReadOnlyList<(long JobId, string Name)> artifacts)
    {
        var rows = RowBatch.Of("artifacts", artifacts)
            .Integer("project_id", _ => project.Id)
            .Integer("job_id", artifact => artifact.JobId)
            .Text("name", artifact => artifact.Name)
            .Text("type", _ => ArtifactSubmission.JsonType)
            .Integer("created_at", _ => session.Now);
        return session.InsertAsync(rows, KeepFirst);
    }

    private RowBatch<T> RowsOf<T>(IReadOnlyList<T> rows, Func<T, ArtifactSubmission> artifactOf) =>
        RowBatch.Of("artifacts", rows)
            .Integer("project_id", _ => project.Id)
            .Text("name", row => artifactOf(row).Name)
            .Text("type", row => artifactOf(row).Type)
            .Text("content", row => artifactOf(row).Content)
            .Integer("created_at", _ => session.Now);
}
