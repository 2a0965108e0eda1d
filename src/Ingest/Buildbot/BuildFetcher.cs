using Logherd.Blobs.Storage;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Buildbot;

/// <summary>Fetches the steps, logs and changes of a Buildbot 3 build, for the log that stands for them.</summary>
internal sealed partial class BuildFetcher(
    Database database,
    LogDownloader downloader,
    TranscriptStore transcripts,
    IngestWriters writers,
    FetchOptions options,
    PublicAddress address,
    ILogger<BuildFetcher> logger)
{
    /// <summary>After these, a master that cannot list the changes no longer keeps us from the logs.</summary>
    private const int MaxAttemptsForChanges = 2;

    /// <param name="log">Its URL is that of the build.</param>
    /// <param name="pushed">The transcript, if the master sent the logs along.</param>
    /// <param name="ct">Cancels the work.</param>
    public async Task<Blob> FetchAsync(LeasedLog log, Blob? pushed, CancellationToken ct)
    {
        const string findJob = """
            SELECT name, machine, result, revision
            FROM jobs
            JOIN pushes ON pushes.id = jobs.push_id
            WHERE jobs.id = @JobId
            """;
        var (name, machine, result, revision) = await database.ReadAsync(
            session => session.FindAsync<(string?, string?, string, string)>(findJob, new { log.JobId }), ct);
        var rest = new RestLogs(downloader, log.Url!);
        var commits = await FetchCommitsAsync(rest, log, revision, mayRetry: pushed is null, ct);
        var transcript = pushed is null
            ? await transcripts.PutAsync(new BuildHeading(name, machine, result), rest, options.MaxBytes, ct)
            : null;
        await database.WriteAsync(KeepAsync, ct);
        return pushed ?? transcript!.Text;

        async Task KeepAsync(Session session)
        {
            var project = await Project.LockAsync(session, log.Project);
            await BuildChanges.SaveAsync(session, project, writers, revision, commits);
            if (transcript is not null)
            {
                await transcripts.RecordAsync(session, project, log.JobId, transcript, address.Default);
            }
        }
    }

    private async Task<List<CommitSubmission>> FetchCommitsAsync(
        RestLogs rest,
        LeasedLog log,
        string revision,
        bool mayRetry,
        CancellationToken ct)
    {
        try
        {
            return BuildChanges.FromRest(await rest.GetChangesAsync(ct), revision);
        }
        catch (FetchException fault) when (fault.BlockedHost is not null)
        {
            return [];
        }
        catch (Exception fault) when (fault is FetchException or ProblemException && !IsWorthRetrying(fault))
        {
            LogNoChanges(logger, log.Id, fault.Message);
            return [];
        }

        bool IsWorthRetrying(Exception fault) =>
            mayRetry && fault is FetchException { IsTransient: true } && log.Attempts <= MaxAttemptsForChanges;
    }

    [LoggerMessage(LogLevel.Warning, "The changes of the build behind log {Id} could not be fetched: {Cause}")]
    private static partial void LogNoChanges(ILogger logger, long id, string cause);
}
