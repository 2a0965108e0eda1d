using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class CollectionTests
{
    [Theory]
    [BothSizes]
    public async Task ABadItemIsNamedAndTheGoodOnesAreStored(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        var bad = Items(Job("", "pending"), 7, Job("b", "asleep"), Job("c", "pending").With("revision", null));

        var mixed = (await server.PostAsync($"{P}/jobs", bad.Append(Job("good", "pending")))).Expect(200).Json;
        var refused = (await server.PostAsync("/api/v1/projects/none/jobs", bad)).ExpectProblem(400, "job.job_guid")
            .Json;

        Assert.Equal(1, mixed.Number("stored"));
        Assert.Equal(
            ["0 job.job_guid", "1 item", "2 job.state", "3 revision"],
            mixed.GetProperty("rejected").EnumerateArray().Select(item => item.Show("index", "field")));
        Assert.Equal(mixed.Text("rejected"), refused.Text("rejected"));
        Assert.Equal(["good"], await server.ShowJobsAsync("guid"));
        Assert.Equal(["app"], await server.ColumnAsync("/api/v1/projects", "name"));
    }

    [Theory]
    [BothSizes]
    public async Task ACollectionMustBeAnArrayButMayBeEmpty(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");

        (await server.PostAsync($"{P}/jobs", Job("a", "pending"))).ExpectProblem(400, "must be an array");
        Assert.Equal(0, (await server.SubmitAsync($"{P}/jobs")).Number("stored"));
    }

    [Theory]
    [BothSizes]
    public async Task MessagesWithOneGuidAddReportsToAJobThatTakesItsResultFromThem(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var passing = await server.PutBlobAsync(Samples.Utf8("TAP version 13\n1..1\nok 1 adds\n"));
        var failing = await server.PutBlobAsync(Samples.Utf8(Samples.RawLog));

        await server.SubmitAsync(
            $"{P}/jobs", Shard("a.tap", passing).With("branch", "topic").With("pushed_at", "2026-01-02T03:04:05Z"));
        await server.SettleAsync();
        Assert.Equal(["completed success topic"], await server.ShowJobsAsync("state", "result", "branch"));

        await server.SubmitAsync($"{P}/jobs", Shard("b_raw.log", failing));
        await server.SettleAsync();
        Assert.Equal(["testfailed"], await server.ShowJobsAsync("result"));
        Assert.Equal(["a.tap", "b_raw.log"], await server.ColumnAsync($"{P}/jobs/run/files", "name"));
        Assert.Equal(["2026-01-02T03:04:05Z"], await server.ColumnAsync($"{P}/pushes", "pushed_at"));

        static Dictionary<string, object?> Shard(string name, string url) =>
            Job("run", "", ("result_from_reports", true), ("files", new Dictionary<string, string> { [name] = url }));
    }

    [Theory]
    [BothSizes]
    public async Task APlaceholderIsCompletedByItsPushWhicheverNameItWasGiven(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        var byHash = Job("a", "pending").With("revision", "").With("revision_hash", "opaque");
        await server.SubmitAsync($"{T}/objectstore/", byHash, Job("b", "pending"));
        await server.SubmitAsync($"{P}/artifacts", new { revision_hash = "opaque", name = "size", blob = 5 });

        var commits = Items(
            new { revision = "0123456789ab" }, new { revision = Samples.Revision[..12], author = "ci" });
        await server.SubmitAsync(
            $"{T}/resultset/", new { revision_hash = "opaque", push_timestamp = "60", revisions = commits });

        var push = Assert.Single(await server.ListAsync($"{P}/pushes"));
        Assert.Equal($"{Samples.Revision} ci False 2", push.Show("revision", "author", "placeholder", "jobs"));
        Assert.Equal(1, await server.CountRowsAsync("artifacts"));
    }
}
