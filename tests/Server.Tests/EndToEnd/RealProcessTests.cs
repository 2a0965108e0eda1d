using Microsoft.AspNetCore.Http;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class RealProcessTests
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task TheDemoLoadsOnceAndItsAdviceWorks()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        HashSet<(int Jobs, int Changes)> counts = [];
        for (var start = 0; start < 2; start++)
        {
            using var process = await ServerProcess.StartAsync(storage, adminToken: null, "--demo");
            await Eventually.HoldsAsync(() => process.Output.Contains("Ctrl+C"));
            using var client = new TestClient(process.Url);
            var token = (await File.ReadAllTextAsync(Path.Combine(storage.Folder, "admin-token"))).Trim();

            var suggested = process.Output.Split('\'').Where(text => text.Contains("/failures?")).ToList();
            Assert.Equal(2, suggested.Count);
            foreach (var url in suggested)
            {
                Assert.NotEmpty(await client.ListAsync(url, NoToken));
            }

            Assert.DoesNotContain(token, process.Output);
            Assert.Empty(await ListAsync("logs?parse_status=failed"));
            Assert.NotEmpty(await ListAsync("alerts"));
            Assert.NotEmpty(await ListAsync("jobs?state=running"));
            counts.Add(((await ListAsync("jobs?limit=1000")).Count, (await ListAsync("triage_changes")).Count));

            Task<List<JsonElement>> ListAsync(string list) => client.ListAsync($"/api/v1/projects/demo/{list}", token);
        }

        Assert.Single(counts);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ALogWhoseWorkerIsKilledIsParsedAfterTheRestart()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using var host = await StandInHost.StartAsync((context, number) =>
            number == 1
                ? Task.Delay(Timeout.Infinite, context.RequestAborted)
                : context.Response.WriteAsync(Samples.RawLog));
        using (var process = await ServerProcess.StartAsync(storage, AdminToken, $"--fetch-allow={host.HostAndPort}"))
        {
            using var client = new TestClient(process.Url);
            (await client.PostAsync("/api/v1/events", new { payload = Samples.Build(("logurl", $"{host.Url}/a.log")) }))
                .Expect(202);
            await Eventually.HoldsAsync(() => host.Requests == 1);
        }

        await using var server = await TestServer.StartAsync(storage, $"fetch-allow={host.HostAndPort}");
        await server.SettleAsync();

        Assert.Equal(["login.js"], await server.ColumnAsync($"{P}/failures", "test"));
    }
}
