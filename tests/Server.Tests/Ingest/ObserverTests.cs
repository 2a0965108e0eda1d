using Logherd.Contracts;
using Logherd.Ingest;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Pushes;
using Logherd.Store;
using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

public class ObserverTests
{
    private static readonly JobSubmission Job = new()
    {
        Guid = "job-1",
        Push = new PushSubmission { Revision = "abc123" },
        State = JobStates.Completed,
        Artifacts = [new("coverage", "json", "1"), new("notes", "json", "2")],
    };

    [Theory]
    [BothSizes]
    public async Task AnObserverIsToldOfThePushAndThenOfItsStoredJob(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();
        var observer = new CoverageObserver();

        await StoreJobAsync(database, observer);

        Assert.Equal(["push abc123", "job job-1"], observer.Told);
    }

    [Theory]
    [BothSizes]
    public async Task AnArtifactThatAnObserverTakesIsNotStoredWithTheOthers(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();

        await StoreJobAsync(database, new CoverageObserver());

        Assert.Equal(["notes"], await QueryAsync(database, "SELECT name FROM artifacts"));
    }

    [Theory]
    [BothSizes]
    public async Task NothingIsStoredWhenAnObserverFails(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();

        await Assert.ThrowsAsync<IOException>(() => StoreJobAsync(database, new FailingObserver()));

        Assert.Empty(await QueryAsync(database, "SELECT guid FROM jobs UNION ALL SELECT revision FROM pushes"));
    }

    private static Task<List<string>> QueryAsync(Database database, string sql) =>
        database.ReadAsync(session => session.QueryAsync<string>(sql), default);

    private static async Task StoreJobAsync(Database database, IIngestObserver observer)
    {
        var writers = new IngestWriters(new LogQueue(database, LogQueue.DefaultLeaseTime), [observer]);
        await database.WriteAsync(
            async session => await writers.Jobs(session, await Project.LockAsync(session, "app")).SaveAsync([Job]),
            default);
    }

    private sealed class CoverageObserver : IIngestObserver
    {
        public List<string> Told { get; } = [];

        public async Task OnPushStoredAsync(Session session, Project project, long pushId, PushSubmission message)
        {
            const string sql = "SELECT 'push ' || revision FROM pushes WHERE id = @pushId";
            Told.AddRange(await session.QueryAsync<string>(sql, new { pushId }));
        }

        public async Task OnJobsChangedAsync(Session session, Project project, IReadOnlyList<JobDraft> jobs)
        {
            const string sql = "SELECT 'job ' || guid FROM jobs WHERE id = @Id";
            Told.AddRange(await session.QueryAsync<string>(sql, new { jobs.Single().Current.Id }));
        }

        public Task<List<JobArtifact>> TakeArtifactsAsync(Session session, Project project, List<JobArtifact> all) =>
            Task.FromResult(all.FindAll(each => each.Artifact.Name != "coverage"));
    }

    private sealed class FailingObserver : IIngestObserver
    {
        public Task OnJobsChangedAsync(Session session, Project project, IReadOnlyList<JobDraft> jobs) =>
            throw new IOException("The disk is full.");
    }
}
