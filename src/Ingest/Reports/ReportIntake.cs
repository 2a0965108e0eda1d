using System.Diagnostics;
using Logherd.Blobs;
using Logherd.Blobs.Storage;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Reports;

/// <summary>Stores a report with its push, its job and its place in the parse queue, all in one transaction.</summary>
internal sealed class ReportIntake(
    Database database, BlobStore blobs, LogQueue queue, IngestWriters writers, IHostApplicationLifetime lifetime)
{
    private const string DefaultName = "report";

    /// <summary>Workers go on while the server drains, so most waits still end well. The rest must not be cut off.</summary>
    private static readonly TimeSpan MaxWaitWhenStopping = TimeSpan.FromSeconds(5);

    public async Task<LogReport> StoreAsync(
        string projectName,
        ReportRequest report,
        CiRun run,
        StagedBlob staged,
        string publicAddress,
        CancellationToken ct)
    {
        var url = new BlobAddress(projectName, staged.Blob.Hash).ToUrl(publicAddress);
        return await blobs.StoreAsync(staged, StoreInSessionAsync, ct);

        async Task<LogReport> StoreInSessionAsync(Session session, Blob blob)
        {
            var project = await Project.LockAsync(session, projectName);
            await BlobStore.RecordAsync(session, project, blob, report.Name, isGzipEncoded: false);
            var job = run.AddTo(report.ToJob());
            var guid = report.Guid ?? await MakeGuidAsync(session, project, job, [blob.Hash, .. run.Identity]);
            var earlierName = await FindEarlierNameAsync(session, project, report, guid, blob.Hash);
            var name = earlierName ?? report.Name ?? DefaultName;
            job = job with { Guid = guid, Logs = [new LogReference(name, url)], Files = [new JobFile(name, url)] };
            var jobs = await writers.Jobs(session, project).SaveAsync([job]);

            const string findLog = "SELECT id FROM logs WHERE job_id = @Id AND identity = @identity";
            var identity = JobAttachments.IdentityOf(name, url);
            var logId = await session.FindAsync<long>(findLog, new { jobs[guid].Id, identity });
            return (await LogReport.FindAsync(session, logId))!;
        }
    }

    /// <summary>Waits until the log has left the queue, or the time is up.</summary>
    public async Task<LogReport> WaitAsync(LogReport log, TimeSpan longest, CancellationToken ct)
    {
        var waited = Stopwatch.StartNew();
        var stopping = new Stopwatch();
        await using var onStopping = lifetime.ApplicationStopping.Register(stopping.Start);
        while (true)
        {
            var settled = queue.Settled.Next;
            log = await database.ReadAsync(session => LogReport.FindAsync(session, log.LogId), ct) ?? log;
            var isTimeUp = waited.Elapsed > longest || stopping.Elapsed > MaxWaitWhenStopping;
            if (log.ParseStatus != ParseStatuses.Pending || isTimeUp)
            {
                return log;
            }

            await Signal.WaitAsync(settled, ct);
        }
    }

    /// <summary>
    /// Without a guid, the push, the run and the bytes identify the job, so that sending them again changes nothing.
    /// </summary>
    private async Task<string> MakeGuidAsync(Session session, Project project, JobSubmission job, string?[] details)
    {
        // The push's id is the same whichever form of the revision was given.
        var push = await writers.Pushes(session, project).SaveAsync(job.Push);
        return StoredText.Identity([$"{push.Id}", job.Name, job.Platform, .. details]);
    }

    /// <summary>A job that is identified by its bytes has one log, whatever that is called the second time.</summary>
    private static async Task<string?> FindEarlierNameAsync(
        Session session,
        Project project,
        ReportRequest report,
        string guid,
        string blobHash)
    {
        const string sql = """
            SELECT logs.name
            FROM jobs
            JOIN logs ON logs.job_id = jobs.id
            WHERE jobs.project_id = @Id AND guid = @guid AND blob_hash = @blobHash
            """;
        return report.Guid is null ? await session.FindAsync<string>(sql, new { project.Id, guid, blobHash }) : null;
    }
}
