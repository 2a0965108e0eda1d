using Logherd.Http.Outgoing;
using Microsoft.AspNetCore.Http;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class FetchTests
{
    [Theory]
    [BothSizes]
    public async Task ALogOnAnUnlistedHostIsBlockedUntilTheHostIsAllowed(Size size)
    {
        await using var host = await StandInHost.ServingAsync(Samples.RawLog);
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var strict = await TestServer.StartAsync(storage))
        {
            var blocked = await FetchAsync(strict, $"{host.Url}/a.log");

            Assert.Equal(("blocked", 0), (blocked.Text("parse_status"), host.Requests));
            Assert.Contains($"--fetch-allow {host.HostAndPort}", blocked.Text("error"));
        }

        await using var server = await TestServer.StartAsync(storage, $"fetch-allow={host.HostAndPort}");
        await server.SettleAsync();

        var log = Assert.Single(await server.ListAsync($"{P}/logs?parse_status=parsed"));
        Assert.Equal(Samples.RawLog, (await server.GetAsync($"{P}/blobs/sha512/{log.Text("hash")}")).Text);
    }

    [Fact]
    public async Task EachRedirectIsCheckedAgainstTheAllowList()
    {
        await using var unlisted = await StandInHost.ServingAsync(Samples.RawLog);
        await using var host = await StandInHost.StartAsync((context, number) =>
        {
            context.Response.Redirect(number == 1 ? "/moved" : $"{unlisted.Url}/a.log");
            return Task.CompletedTask;
        });

        var log = await FetchFromAsync(host);

        Assert.Equal(("blocked", 2, 0), (log.Text("parse_status"), host.Requests, unlisted.Requests));
    }

    [Theory]
    [InlineData(403, 1)]
    [InlineData(404, 1)]
    [InlineData(500, 3)]
    [InlineData(429, 3)]
    public async Task OnlyPassingTroubleIsTriedAgain(int status, int requests)
    {
        await using var host = await StandInHost.StartAsync((context, _) => SetStatusAsync(context, status));

        var log = await FetchFromAsync(host);

        Assert.Equal(("failed", requests), (log.Text("parse_status"), host.Requests));
        Assert.Contains($"answered {status}", log.Text("error"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ADownloadThatStallsOrBreaksIsTriedAgainAndStoredWhole()
    {
        var gzip = Samples.Gzip(Samples.Utf8(Samples.RawLog));
        await using var host = await StandInHost.StartAsync(async (context, number) =>
        {
            context.Response.ContentLength = gzip.Length;
            context.Response.Headers.ContentEncoding = "gzip";
            await context.Response.Body.WriteAsync(number < 3 ? gzip[..100] : gzip);
            await Task.Delay(number == 1 ? Timeout.Infinite : 0, context.RequestAborted);
        });

        var log = await FetchFromAsync(host, "fetch-timeout=3");

        Assert.Equal(
            ("parsed", 3, 3, "[]"),
            (log.Text("parse_status"), log.Number("attempts"), log.Number("tests"), log.Text("warnings")));
    }

    [Fact]
    public async Task ALogOverTheCapFailsAtOnce()
    {
        await using var host = await StandInHost.ServingAsync(Samples.RawLog);

        var log = await FetchFromAsync(host, "fetch-max-size=100");

        Assert.Equal(("failed", 1), (log.Text("parse_status"), host.Requests));
        Assert.Contains("--fetch-max-size", log.Text("error"));
    }

    [Fact]
    public async Task AnAddressThatIsNotHttpIsNeverOpened()
    {
        await using var server = await TestServer.StartAsync();
        var path = Path.Combine(server.Storage.Folder, "local.log");
        await File.WriteAllTextAsync(path, Samples.RawLog);

        var log = await FetchAsync(server, new Uri(path).AbsoluteUri);

        Assert.Equal("The log's address is not an http or https URL.", log.Text("error"));
    }

    [Theory]
    [InlineData("logs.test", "https://LOGS.test:8443/a", true)]
    [InlineData("logs.test:80", "http://logs.test/a", true)]
    [InlineData("logs.test:80", "https://logs.test/a", false)]
    [InlineData("logs.test", "http://logs.test.other.test/a", false)]
    [InlineData("logs.test", "http://logs.test@other.test/a", false)]
    [InlineData("*.logs.test", "http://eu.logs.test/a", true)]
    [InlineData("*.logs.test", "http://catalogs.test/a", false)]
    [InlineData("[::1]:81", "http://[::1]:81/a", true)]
    public void TheAllowListMatchesWholeHosts(string entry, string url, bool isAllowed) =>
        Assert.Equal(isAllowed, new AllowList([entry]).Allows(new Uri(url)));

    private static Task SetStatusAsync(HttpContext context, int status)
    {
        context.Response.StatusCode = status;
        return Task.CompletedTask;
    }

    private static async Task<JsonElement> FetchFromAsync(StandInHost host, params string[] settings)
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded,
            [$"fetch-allow={host.HostAndPort}", .. settings]);
        return await FetchAsync(server, $"{host.Url}/a.log");
    }

    private static async Task<JsonElement> FetchAsync(TestServer server, string url)
    {
        await server.EventAsync(Samples.Build(("logurl", url)));
        return Assert.Single(await server.ListAsync($"{P}/logs"));
    }
}
