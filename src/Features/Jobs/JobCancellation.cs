using Logherd.Ingest;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Jobs;

internal sealed record CancelReply(string Message, int Cancelled);

/// <summary>Records that unfinished jobs were cancelled. Stopping them is up to the build system.</summary>
internal sealed class JobCancellation(Database database, IngestWriters writers)
{
    public Task<CancelReply> CancelJobAsync(string projectName, string guid, CancellationToken ct) => CancelAsync(
        projectName, async (session, project) => [(await JobFinder.RequireAsync(session, project, guid)).Guid], ct);

    public Task<CancelReply> CancelJobAsync(string projectName, long jobId, CancellationToken ct) => CancelAsync(
        projectName, async (session, project) => [(await JobFinder.RequireAsync(session, project, jobId)).Guid], ct);

    public Task<CancelReply> CancelPushAsync(string projectName, long pushId, CancellationToken ct) =>
        CancelAsync(projectName, (session, project) => FindJobsOfPushAsync(session, project, pushId), ct);

    private static async Task<List<string>> FindJobsOfPushAsync(Session session, Project project, long pushId)
    {
        const string findPush = "SELECT id FROM pushes WHERE id = @pushId AND project_id = @Id";
        return await session.FindAsync<long?>(findPush, new { pushId, project.Id }) is null
            ? throw ProblemException.NotFound($"The project '{project.Name}' has no push {pushId}.")
            : await session.QueryAsync<string>("SELECT guid FROM jobs WHERE push_id = @pushId", new { pushId });
    }

    private async Task<CancelReply> CancelAsync(
        string projectName, Func<Session, Project, Task<List<string>>> findGuids, CancellationToken ct)
    {
        var count = await database.WriteAsync(projectName, WriteAsync, ct);
        return new CancelReply($"Unfinished jobs cancelled: {count}", count);

        async Task<int> WriteAsync(Session session, Project project) =>
            await writers.Jobs(session, project).CancelAsync(await findGuids(session, project));
    }
}
