using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class DrainTests
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task SigtermFinishesRequestsEndsStreamsAndGivesLeasesBack()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using var silent = await StandInHost.StartAsync(
            (context, _) => Task.Delay(Timeout.Infinite, context.RequestAborted));
        using var process = await ServerProcess.StartAsync(
            storage, AdminToken, "--workers=1", $"--fetch-allow={silent.HostAndPort}", "--fetch-timeout=600");
        using var client = new TestClient(process.Url);
        (await client.PostAsync("/api/v1/events", new { payload = Samples.Build(("logurl", $"{silent.Url}/a.log")) }))
            .Expect(202);
        await Eventually.HoldsAsync(() => silent.Requests == 1);
        var waiting = client.PostAsync($"{P}/reports?revision=abc&job=unit&wait=true", Samples.RawLog);
        await Eventually.HoldsAsync(async () => await client.StatusAsync("pending_logs") == 2);
        await using var stream = await client.Http.GetStreamAsync("/api/v1/events");
        var content = Samples.RandomBytes(3 << 20);
        var put = new HttpRequestMessage(HttpMethod.Put, Ledger.BlobPath("app", content));
        put.Content = new ByteArrayContent(content);
        put.Headers.Authorization = new("Bearer", AdminToken);
        using var upload = await HalfSentRequest.StartAsync(process.Url, put);
        await Eventually.HoldsAsync(() => Directory.GetFiles(Path.Combine(storage.Folder, "spool")).Length > 0);

        var ending = process.TerminateAsync();

        await stream.CopyToAsync(Stream.Null).WaitAsync(Eventually.Limit);
        Assert.Equal("HTTP/1.1 200 OK", await upload.FinishAsync());
        (await waiting).Expect(202);
        Assert.Equal(0, await ending);
        await using var database = await storage.OpenDatabaseAsync();
        const string untouched = "SELECT COUNT(*) FROM logs WHERE lease IS NULL AND attempts = 0 AND strikes = 0";
        Assert.Equal(2, await database.ReadAsync(session => session.FindAsync<long>(untouched), default));
        Assert.Contains(content.Length, await storage.ObjectSizesAsync());
    }

    [Fact]
    public async Task AFullDiskRefusesWritesKeepsReadsAndHealsByItself()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using var disk = await SmallDisk.TryMountAsync(storage.Folder, mebibytes: 16);
        Assert.SkipWhen(disk is null, "A tmpfs cannot be mounted here.");
        await using var server = await TestServer.StartAsync(storage);
        await server.ReportAsync(Samples.RawLog);
        var content = Samples.RandomBytes(2 << 20);

        disk.Fill(leave: 1 << 20);
        var halfWritten = await server.SendAsync(HttpMethod.Put, Ledger.BlobPath("app", content), content);
        disk.Fill();
        Reply[] refusals =
        [
            halfWritten,
            await server.PostAsync("/api/v1/events", new { payload = Samples.Build() }),
            await server.GetAsync($"{P}/failures?format=csv"),
            await server.GetAsync("/readyz"),
        ];

        Assert.All(refusals, refusal => Assert.Contains("Retry-After", refusal.Expect(503).Headers.Keys));
        Assert.Equal("unavailable", refusals[^1].Json.Text("disk"));
        Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Single(await storage.ObjectSizesAsync());
        Assert.Empty(Directory.GetFiles(Path.Combine(storage.Folder, "spool")));
        disk.Free();
        await server.PutBlobAsync(content);
        await server.EventAsync(Samples.Build());
        Assert.Equal(2, await server.TotalAsync($"{P}/jobs"));
        (await server.GetAsync("/readyz")).Expect(200);
    }
}
