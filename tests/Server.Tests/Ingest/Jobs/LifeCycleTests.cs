using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class LifeCycleTests
{
    [Theory]
    [BothSizes]
    public async Task ARetryRenamesItsAttemptAndALateMessageMakesNoNewOne(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await server.SubmitAsync($"{P}/jobs", Job("g", "pending"), Attempt("g", "running", 100));
        var id = (await server.ShowJobsAsync("id")).Single();

        await server.SubmitAsync($"{P}/jobs", Attempt("g_00200", "completed", 100, "retry"));
        await server.SubmitAsync($"{P}/jobs", Attempt("g", "running", 100));
        Assert.Equal([$"{id} g_00200 retry g"], await server.ShowJobsAsync("id", "guid", "result", "retry_of"));

        await server.SubmitAsync($"{P}/jobs", Job("g", "pending"), Attempt("g_00200", "completed", 100, "retry"));
        Assert.Equal(["g pending", "g_00200 completed"], await server.ShowJobsAsync("guid", "state"));

        // The third attempt is seen to run before the second is seen to end. The last guid only looks like a retry's.
        await server.SubmitAsync($"{P}/jobs", Attempt("g", "running", 500));
        await server.SubmitAsync(
            $"{P}/jobs", Attempt("g_00400", "completed", 300, "retry"), Attempt("g_x", "completed", 1, "busted"));
        Assert.Equal(
            ["g running", "g_00200 completed", "g_00400 completed", "g_x completed"],
            await server.ShowJobsAsync("guid", "state"));
    }

    [Theory]
    [BothSizes]
    public async Task TheFirstResultStands(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await SendJobsInEachStateAsync(server);

        await server.SubmitAsync($"{P}/jobs", Job("a", "completed", ("result", "success")), Job("a", "running"));

        Assert.Equal(["busted", "unknown", "unknown", "unknown"], await server.ShowJobsAsync("result"));
    }

    [Theory]
    [BothSizes]
    public async Task AnUnfinishedJobIsCancelledByItsGuidOrId(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await SendJobsInEachStateAsync(server);
        var c = (await server.ResultsAsync($"{T}/jobs/?job_guid=c")).Single();

        Assert.Equal(1, (await server.PostAsync($"{P}/jobs/b%2F0/cancel", null)).Expect(200).Json.Number("cancelled"));
        (await server.PostAsync($"/api/project/other/jobs/{c.Number("id")}/cancel/", null)).Expect(404);
        (await server.PostAsync($"{T}/jobs/{c.Number("id")}/cancel/", null)).Expect(200);
        Assert.Equal(["busted", "usercancel", "usercancel", "unknown"], await server.ShowJobsAsync("result"));
    }

    [Theory]
    [BothSizes]
    public async Task CancellingAPushEndsOnlyItsUnfinishedJobs(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await SendJobsInEachStateAsync(server);
        var c = (await server.ResultsAsync($"{T}/jobs/?job_guid=c")).Single();

        Assert.Equal(1, (await server.PostAsync($"{P}/jobs/b%2F0/cancel", null)).Expect(200).Json.Number("cancelled"));
        (await server.PostAsync($"{T}/jobs/{c.Number("id")}/cancel/", null)).Expect(200);

        Assert.Equal(
            1,
            (await server.PostAsync($"{T}/resultset/{c.Number("push_id")}/cancel_all/", null)).Expect(200)
                .Json.Number("cancelled"));
        Assert.Equal(["busted", "usercancel", "usercancel", "usercancel"], await server.ShowJobsAsync("result"));
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task ShufflingAndRepeatingMessagesEndsInTheSameStateEvenWithConcurrentWriters(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await using var other = size == Size.Scaled ? await TestServer.StartAsync(server.Storage, "roles=api") : null;
        await SendAsync(server, "ordered", History().Select(message => new[] { message }));
        var expected = await SnapshotAsync(server, "ordered");
        Assert.Equal(
            [
                "g testfailed - third", "g_00200 retry - first", "g_00400 retry - second", "merged unknown g -",
                "old superseded g old",
            ],
            (await server.ListAsync("/api/v1/projects/ordered/jobs?order=guid"))
                .Select(job => job.Show("guid", "result", "coalesced_to", "machine")));

        for (var seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            var messages = History().SelectMany(message => Enumerable.Repeat(message, random.Next(1, 3))).ToArray();
            random.Shuffle(messages);
            var batches = messages.Chunk(random.Next(1, 8));
            var writerCount = seed % 2 == 0 ? 1 : 4;
            var writers = batches.Index().GroupBy(batch => batch.Index % writerCount, batch => batch.Item);
            var project = $"seed{seed}";

            await Task.WhenAll(
                writers.Select(writer => SendAsync(writer.Key % 2 == 0 ? server : other ?? server, project, writer)));

            Assert.Equal($"{project}: {expected}", $"{project}: {await SnapshotAsync(server, project)}");
        }
    }

    private static Dictionary<string, object?> Attempt(
        string guid,
        string state,
        int start,
        string? result = null,
        params (string, object?)[] fields) =>
        Job(
            guid,
            state,
            [
                ("submit_timestamp", 50), ("start_timestamp", start),
                ("end_timestamp", result is null ? "" : start + 100), ("result", result), .. fields,
            ]);

    /// <summary>A job that is retried twice and replaces two others, with its push and artifacts.</summary>
    private static List<(string Route, object Item)> History()
    {
        var pending = Job("g", "pending", ("submit_timestamp", 50));
        var commits = Items(new { revision = Samples.Revision[..12] });
        var log = Items(new { name = "buildbot_text", url = "http://127.0.0.1:1/log" });
        object[] jobs =
        [
            Job("merged", "pending").With("revision", null).With("revision_hash", "opaque"),
            Job("old", "pending", ("colour", "red"), ("size", 1), ("machine_platform", new { platform = "asked" })),
            Job("old", "running", ("colour", "blue"), ("log_references", log), ("machine", "any")),
            Job(
                "old",
                "completed",
                ("result", "success"),
                ("machine", "old"),
                ("machine_platform", new { platform = "got" })),
            pending,
            Attempt("g", "running", 100, null, ("machine", "first")),
            Attempt("g_00200", "completed", 100, "retry", ("machine", "first"), ("log_references", log)),
            pending,
            Attempt("g", "running", 300, null, ("machine", "second")),
            Attempt(
                "g_00400",
                "completed",
                300,
                "retry",
                ("machine", "second"),
                ("artifacts", Items(new { name = "inside", blob = 1 }))),
            pending,
            Attempt("g", "running", 500, null, ("machine", "third")),
            Attempt("g", "completed", 500, "testfailed", ("machine", "third")).With("coalesced", Items("merged"))
                .With("superseded", Items("old")),
        ];
        return
        [
            ("pushes", new { revision_hash = "opaque", push_timestamp = 40, author = "ci", revisions = commits }),
            .. jobs.Select(job => ("jobs", job)),
            ("artifacts", new { job_guid = "g_00200", name = "lone", blob = 2 }),
            ("artifacts", new { revision = Samples.Revision, name = "of the push", blob = 3 }),
        ];
    }

    private static async Task SendAsync(
        TestClient server,
        string project,
        IEnumerable<(string Route, object Item)[]> batches)
    {
        var collections = batches.SelectMany(batch => batch.GroupBy(message => message.Route, message => message.Item));
        foreach (var collection in collections)
        {
            await server.SubmitAsync($"/api/v1/projects/{project}/{collection.Key}", [.. collection]);
        }
    }

    /// <summary>All that is served, less ids and the times of arrival.</summary>
    private static async Task<string> SnapshotAsync(TestClient server, string project)
    {
        var rows = new List<string>();
        foreach (var list in new[] { "pushes", "jobs", "logs", "artifacts" })
        {
            rows.AddRange((await server.ListAsync($"/api/v1/projects/{project}/{list}")).Select(row => string.Join(
                ", ",
                row.EnumerateObject().Where(
                    field => field.Name is not ("id" or "created_at" or "updated_at" or "time")))));
        }

        return string.Join('\n', rows.Order(StringComparer.Ordinal));
    }

    private static async Task SendJobsInEachStateAsync(TestServer server)
    {
        await server.SubmitAsync(
            $"{P}/jobs",
            Job("a", "completed", ("result", "busted")),
            Job("b/0", "running"),
            Job("c", "pending"),
            Job("d", "pending"));
    }
}
