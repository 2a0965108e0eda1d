using System.Text.Json.Nodes;
using Logherd.Client;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

public sealed class SubmitTests
{
    private static readonly DateTimeOffset Noon = new(2026, 1, 2, 13, 0, 0, TimeSpan.FromHours(1));

    [Fact]
    public async Task EveryPropertyOfAJobAndItsPushArrives()
    {
        await using var server = await TestServer.StartAsync();
        var client = Clients.Of(server.Url);
        var push = new ResultSet
        {
            Revision = Samples.Revision,
            Branch = "topic",
            Base = "main",
            Author = "author",
            PushedAt = Noon,
            Commits =
            {
                new Commit { Revision = Samples.Revision, Author = "writer", Message = "Fix it", CommittedAt = Noon },
            },
            Extra = { ["ticket"] = 12 },
        };
        var job = new Job
        {
            JobGuid = "run/0",
            Push = push,
            Name = "unit",
            Result = JobResult.UserCancel,
            Symbol = "U",
            GroupName = "Tests",
            GroupSymbol = "T",
            Platform = "linux64",
            OperatingSystem = "linux",
            Architecture = "x64",
            Options = { "debug", "asan" },
            Machine = "runner-3",
            Product = "shop",
            Who = "scheduler",
            Reason = "nightly",
            BuildSystem = "make",
            Tier = 2,
            SubmittedAt = Noon,
            StartedAt = Noon.AddMinutes(1),
            EndedAt = Noon.AddMinutes(2),
            Logs = { ["raw"] = new Uri(await server.PutBlobAsync(Samples.Utf8(Samples.RawLog))) },
            Files = { ["core.dmp"] = null },
            Artifacts = { new Artifact { Name = "note", Content = "plain text" } },
            Coalesced = { "earlier" },
            Extra = { ["größe"] = new JsonArray(1, 2) },
        };

        await client.SubmitAsync(new ResultSetCollection { push });
        var result = await client.SubmitAsync(new JobCollection { job });
        var ofPush = await client.SubmitAsync(
            new ArtifactCollection { new() { Revision = Samples.Revision, Name = "plan", Content = 1 } });
        await server.SettleAsync();

        var storedPush = await client.ListPushesAsync().SingleAsync();
        var stored = await client.ListJobsAsync().SingleAsync();
        var commit = await client.ListAsync($"pushes/{Samples.Revision}/commits").SingleAsync();
        var fields = "symbol group_name group_symbol os architecture options machine product who reason build_system"
            .Split(' ');
        Assert.Equal((1, 1), (result.Stored, ofPush.Stored));
        Assert.Equal(
            ("topic", "main", "author", Noon),
            (storedPush.Branch, storedPush.Base, storedPush.Author, storedPush.PushedAt));
        Assert.Equal(12, storedPush.Json.GetProperty("properties").Number("ticket"));
        Assert.Equal(("writer", "Fix it"), (commit.Text("author"), commit.Text("message")));
        Assert.Equal(
            ("run/0", "unit", "linux64", "usercancel"),
            (stored.JobGuid, stored.Name, stored.Platform, stored.Result));
        Assert.Equal((3, 1, 1, 1), (stored.Tests, stored.Passed, stored.Failed, stored.Skipped));
        Assert.Equal(
            "U|Tests|T|linux|x64|asan debug|runner-3|shop|scheduler|nightly|make",
            string.Join('|', fields.Select(field => stored.Json.Text(field))));
        Assert.Equal(Noon.AddMinutes(2), stored.Json.GetProperty("ended_at").GetDateTimeOffset());
        Assert.Equal("[1,2]", stored.Json.GetProperty("properties").GetProperty("größe").GetRawText());
        Assert.Contains("core.dmp", await server.ColumnAsync($"{TestClient.P}/jobs/run%2F0/files", "name"));
    }

    [Fact]
    public async Task EachFieldAtFaultInAJobIsNamedAndNothingIsSent()
    {
        await using var host = await StandInHost.ServingAsync("{}");
        var bad = new Job
        {
            State = JobState.Running,
            Result = JobResult.Success,
            StartedAt = Noon,
            EndedAt = Noon.AddSeconds(-1),
            Logs = { ["log"] = new Uri("out.log", UriKind.Relative) },
            Artifacts = { new Artifact { Name = "empty" } },
            Extra = { ["state"] = "lost" },
        };

        var fault = await Assert.ThrowsAsync<InvalidCollectionException>(
            () => Clients.Of(host.Url).SubmitAsync(new JobCollection { Clients.Job("good"), bad }));

        Assert.Equal(
            [
                "revision", "job.job_guid", "job.result", "job.end_timestamp", "job.log_references[0].url",
                "job.artifacts[0].blob", "job.state",
            ],
            fault.Errors.Select(error => error.Field));
        Assert.All(fault.Errors, error => Assert.Equal(1, error.Index));
        Assert.Equal(0, host.Requests);
    }

    [Fact]
    public void EachFieldAtFaultInAPushIsNamed()
    {
        Assert.Equal(
            ["revision", "revisions[0].revision"],
            new ResultSetCollection { new() { Commits = { new() } } }.Validate().Select(error => error.Field));
    }

    [Fact]
    public void EachFieldAtFaultInAnArtifactIsNamed()
    {
        Assert.Equal(
            ["job_guid", "name", "blob"],
            new ArtifactCollection { new() }.Validate().Select(error => error.Field));
    }

    [Fact]
    public async Task ARejectedItemKeepsItsIndexAcrossBatches()
    {
        await using var server = await TestServer.StartAsync();
        var items = Enumerable.Range(0, 1001)
            .Select(index => new { job_guid = index is 600 or 1000 ? null : $"{index}", state = "pending" })
            .Select(job => JsonSerializer.SerializeToElement(new { revision = "a", job }));

        var result = await Clients.Of(server.Url).SubmitJsonAsync(CollectionKind.Jobs, items);

        Assert.Equal(999, result.Stored);
        Assert.Equal(
            [(600, "job.job_guid"), (1000, "job.job_guid")],
            result.Rejected.Select(error => (error.Index, error.Field)));
    }

    [Fact]
    public async Task ABatchThatAProxyFindsTooLargeIsSplit()
    {
        await using var proxy = await StandInHost.StartAsync(async (context, _) =>
        {
            var items = await context.Request.ReadFromJsonAsync<List<string>>();
            context.Response.StatusCode = items!.Sum(item => item.Length) > 4 ? 413 : 200;
            await context.Response.WriteAsJsonAsync(new { stored = items!.Count });
        });
        var items = "aa bb cc toolong dd".Split(' ').Select(text => JsonSerializer.SerializeToElement(text));

        var result = await Clients.Of(proxy.Url).SubmitJsonAsync(CollectionKind.Jobs, items);

        Assert.Equal((4, 3), (result.Stored, Assert.Single(result.Rejected).Index));
    }

    [Fact]
    public async Task PagingRepeatsNoRowWhenNewOnesArriveMeanwhile()
    {
        await using var server = await TestServer.StartAsync();
        var client = Clients.Of(server.Url);
        JobCollection old = [.. Enumerable.Range(0, 7).Select(index => Clients.Job($"old{index}"))];
        await client.SubmitAsync(old);
        var expected = await client.ListJobsAsync().Select(job => job.JobGuid).ToListAsync();
        var read = new List<string>();

        await foreach (var job in client.ListJobsAsync(new ListOptions { PageSize = 3 }))
        {
            read.Add(job.JobGuid);
            await client.SubmitAsync(new JobCollection { Clients.Job($"new{read.Count % 2}") });
        }

        Assert.Equal(expected, read);
        Assert.Equal(
            expected[1..6],
            await client.ListJobsAsync(new ListOptions { PageSize = 2, Offset = 3, Limit = 5 })
                .Select(job => job.JobGuid)
                .ToListAsync());
    }
}
