using System.Text.RegularExpressions;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public partial class ServiceRouteTests
{
    [Fact]
    public async Task HealthAndMetricsNeedNoToken()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "roles=api");
        (await server.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.RawLog)).Expect(202);

        (await server.GetAsync("/healthz", NoToken)).Expect(200);
        Assert.Equal(
            """{"database":"ok","blobs":"ok","disk":"ok"}""",
            (await server.GetAsync("/readyz", NoToken)).Expect(200).Text);
        Assert.Matches(
            "logherd_backlog{.*kind=\"pending_logs\"} ",
            (await server.GetAsync("/metrics", NoToken)).Expect(200).Text);
    }

    [Fact]
    public async Task TheApiPageLoadsAllItsScriptsFromTheServer()
    {
        await using var server = await TestServer.StartAsync();

        var page = (await server.GetAsync("/api/docs/", NoToken)).Expect(200).Text;

        var sources = Source()
            .Matches(page)
            .Select(match => new Uri(new Uri($"{server.Url}/api/docs/"), match.Groups[1].Value))
            .ToList();
        Assert.NotEmpty(sources);
        foreach (var source in sources)
        {
            Assert.StartsWith(server.Url, source.AbsoluteUri);
            (await server.GetAsync(source.AbsoluteUri, NoToken)).Expect(200);
        }
    }

    [GeneratedRegex("src=\"([^\"]+)\"")]
    private static partial Regex Source();
}
