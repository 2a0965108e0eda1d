using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PrivateProjectTests
{
    private static readonly byte[] Log = Samples.Utf8(Samples.RawLog);

    [Theory]
    [BothSizes]
    public async Task APrivateProjectLooksAbsentToAllButItsOwnTokens(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Log);
        var url = await server.PutBlobAsync(Log);
        await server.MakePrivateAsync("app");
        var reader = await server.CreateTokenAsync("app", "read");

        foreach (var stranger in new[] { NoToken, await server.CreateTokenAsync("other", "admin") })
        {
            foreach (var path in new[] { P, $"{P}/failures", $"{P}/jobs", url })
            {
                (await server.GetAsync(path, stranger)).Expect(404);
                (await server.GetAsync(path, reader)).Expect(200);
            }

            Assert.Empty(await server.ListAsync("/api/v1/projects", stranger));
        }

        Assert.Single(await server.ListAsync("/api/v1/projects", reader));
    }

    [Theory]
    [BothSizes]
    public async Task KnowingAHashOpensNoPrivateBlob(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.MakePrivateAsync("secret");
        var url = await server.PutBlobAsync(Log, "unit_raw.log", "secret");
        var disguised = url.Replace("/secret/", "/app/");

        await server.EventAsync(
            Samples.Build(
                ("logurl", url),
                ("blobber_files", new Dictionary<string, string> { ["a_raw.log"] = disguised })));

        (await server.GetAsync(disguised, NoToken)).Expect(404);
        Assert.Equal(["failed", "failed"], await server.ColumnAsync($"{P}/logs", "parse_status"));
        Assert.Empty(await server.ListAsync($"{P}/tests"));
        var guid = Assert.Single(await server.ColumnAsync($"{P}/jobs", "guid"));
        Assert.Equal([null], await server.ColumnAsync($"{P}/jobs/{guid}/files", "size"));
    }
}
