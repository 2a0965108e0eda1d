using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PoisonTests
{
    private static readonly string Poison = Samples.LogOf("poison");
    private static readonly string Innocent = Samples.LogOf("innocent");

    /// <summary>The test plays the kernel, and kills each process that takes up the bad log.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ALogThatKillsItsWorkerIsSetAsideAndItsNeighbourIsNot()
    {
        await using var storage = await QueueAsync(Poison, Innocent);
        await MakeEndlessAsync(storage, Poison);
        var restoreInnocent = await MakeEndlessAsync(storage, Innocent);
        using (var both = await ServerProcess.StartAsync(storage, AdminToken, "--workers=2"))
        {
            using var client = new TestClient(both.Url);
            await Eventually.HoldsAsync(async () => await client.TotalAsync($"{P}/logs?attempts=1") == 2);
        }

        restoreInnocent();
        for (var crash = 0; crash < 3; crash++)
        {
            using var alone = await ServerProcess.StartAsync(storage, AdminToken, "--workers=2", "--roles=worker");
            await Eventually.HoldsAsync(() => alone.Output.Contains("Reading log 1 alone"));
        }

        await using var server = await TestServer.StartAsync(storage);
        await server.SettleAsync();
        var logs = await server.ListAsync($"{P}/logs?order=id");
        Assert.Equal(["failed", "parsed"], logs.Select(log => log.Text("parse_status")));
        Assert.StartsWith("Set aside after 4 tries. The worker's process ended", logs[0].Text("error"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ALogThatStallsIsSetAsideAndCanBeQueuedAgain()
    {
        await using var storage = await QueueAsync(Poison);
        var restore = await MakeEndlessAsync(storage, Poison);
        using (var process = await ServerProcess.StartAsync(storage, AdminToken, "--parse-timeout=1"))
        {
            await Eventually.HoldsAsync(() => process.Output.Contains("Log 1 is set aside"));
            Assert.Equal(0, await process.TerminateAsync());
        }

        restore();
        await using var server = await TestServer.StartAsync(storage);
        Assert.Equal(
            ["Set aside after 4 tries. Parsing took more than 1 s (--parse-timeout)."],
            await server.ColumnAsync($"{P}/logs", "error"));
        await server.PostAsync($"{P}/logs/1/reparse", null);
        await server.SettleAsync();
        Assert.Equal(["parsed"], await server.ColumnAsync($"{P}/logs", "parse_status"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ALogThatNeedsTooMuchMemoryIsSetAside()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var variables = ServerProcess.Variables(("DOTNET_GCHeapHardLimit", "0x6000000"));
        using var process = await ServerProcess.StartAsync(storage, variables);
        using var client = new TestClient(process.Url);
        var longLine = Bombs.Gzip(Samples.RawLog + "{\"a\":\"", "x", mebibytes: 100);

        var refusal = await client.PostAsync($"{P}/reports?revision=abc&job=unit&wait=true", longLine);

        refusal.ExpectProblem(422, "Set aside after 4 tries", "memory");
        Assert.Equal(1, (await client.ReportAsync(Innocent)).Number("passed"));
    }

    private static async Task<TestStorage> QueueAsync(params string[] logs)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs named pipes in the file system.");
        var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using var api = await TestServer.StartAsync(storage, "roles=api");
        foreach (var log in logs)
        {
            (await api.PostAsync($"{P}/reports?revision=abc&job=unit", log)).Expect(202);
        }

        return storage;
    }

    /// <summary>
    /// Puts a pipe without a writer in the log's place. Opening it blocks for good, and cannot be cancelled.
    /// </summary>
    /// <returns>What puts the log back.</returns>
    private static async Task<Action> MakeEndlessAsync(TestStorage storage, string log)
    {
        var hash = Samples.Sha512(Samples.Utf8(log));
        var path = Directory.GetFiles(storage.Folder, hash + "*", SearchOption.AllDirectories).Single();
        File.Move(path, path + ".kept");
        await Tool.RunAsync("mkfifo", path);
        return () => File.Move(path + ".kept", path, overwrite: true);
    }
}
