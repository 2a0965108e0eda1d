using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Buildbot;

/// <summary>
/// Stores a build of Buildbot 3. A finished one gets a pending log whose URL is the build's in the REST API, so that
/// fetching it has the leases, retries and allow-list of any other log.
/// </summary>
internal sealed class BuildbotIntake(
    Database database, LogQueue queue, IngestWriters writers, TranscriptStore transcripts)
{
    /// <returns>The job's guid.</returns>
    public async Task<string> StoreAsync(
        string projectName,
        JsonInput build,
        Uri master,
        string publicAddress,
        CancellationToken ct)
    {
        var message = BuildStatus.Translate(build);
        var isComplete = message.State == JobStates.Completed;
        var url = new Uri(master, $"api/v2/builds/{build["buildid"].Integer()}").AbsoluteUri;
        var heading = new BuildHeading(message.Name, message.Machine, message.Result);
        var transcript = isComplete && PushedLogs.AreIn(build)
            ? await transcripts.PutAsync(heading, new PushedLogs(build), maxBytes: long.MaxValue, ct)
            : null;
        await database.WriteAsync(StoreInSessionAsync, ct);
        return message.Guid;

        async Task StoreInSessionAsync(Session session)
        {
            var project = await Project.LockAsync(session, projectName);
            var jobs = await writers.Jobs(session, project).SaveAsync([message]);
            var jobId = jobs[message.Guid].Id;
            if (isComplete)
            {
                await QueueLogAsync(session, project, jobId, url);
            }

            if (transcript is not null)
            {
                await transcripts.RecordAsync(session, project, jobId, transcript, publicAddress);
            }
        }
    }

    /// <summary>A build has one log by whatever address it comes. One that could not be had is tried at the new one.</summary>
    private async Task QueueLogAsync(Session session, Project project, long jobId, string url)
    {
        const string own = $"job_id = @jobId AND kind = '{LogKinds.Buildbot}'";
        if (await session.FindAsync<long?>($"SELECT id FROM logs WHERE {own}", new { jobId }) is null)
        {
            var attachments = new JobAttachments();
            attachments.AddLog(jobId, new LogReference(TextLogNames.Buildbot, url) { Kind = LogKinds.Buildbot });
            await attachments.SaveAsync(session, project, queue);
            return;
        }

        const string unfetched = $"{own} AND blob_hash IS NULL";
        await session.ExecuteAsync($"UPDATE logs SET url = @url WHERE {unfetched}", new { jobId, url });
        await queue.RequeueAsync(session, $"{unfetched} AND lease IS NULL", new { jobId });
    }
}
