using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ManifestTests
{
    [Theory]
    [BothSizes]
    public async Task AManifestLeadsFromAnEventToItsLogsAndIsListedWithTheJob(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var contents = new Dictionary<string, byte[]>
        {
            ["unit_raw.log"] = Samples.Utf8(Samples.RawLog),
            ["shot.png"] = Samples.RandomBytes(50),
            ["usage.json"] = Samples.Utf8("""{"cpu": 3}"""),
            ["stderr.txt"] = [],
        };
        var urls = new Dictionary<string, string>();
        foreach (var (name, content) in contents)
        {
            urls[name] = await server.PutBlobAsync(content, name);
        }

        var files = contents.ToDictionary(file => file.Key, file => Samples.Sha512(file.Value));
        var manifestUrl = (await server.PostAsync($"{P}/manifests", new { files })).Expect(200).Json.Text("url")!;
        await server.EventAsync(Samples.Build(("blobber_manifest_url", manifestUrl)));

        Assert.Equal(
            urls,
            (await server.GetAsync(manifestUrl, NoToken)).Json.Deserialize<Dictionary<string, string>>());
        var guid = Assert.Single(await server.ColumnAsync($"{P}/jobs", "guid"));
        var listed = await server.ListAsync($"{P}/jobs/{guid}/files?order=name");
        Assert.Equal(
            ["shot.png", "stderr.txt", "unit_raw.log", "uploaded_files.json", "usage.json"],
            listed.Select(file => file.Text("name")));
        Assert.Equal(50, listed[0].Number("size"));
        Assert.Equal(
            ["skipped", "parsed", "skipped"],
            await server.ColumnAsync($"{P}/logs?order=name", "parse_status"));
        Assert.Equal(["login.js"], await server.ColumnAsync($"{P}/failures", "test"));
    }

    [Fact]
    public async Task AManifestMayNameOnlyWhatWasUploadedToItsProject()
    {
        await using var server = await TestServer.StartAsync();
        await server.PutBlobAsync([1], project: "other");

        var reply = await server.PostAsync($"{P}/manifests", new { files = new { theirs = Samples.Sha512([1]) } });

        reply.ExpectProblem(400, "theirs", "not been uploaded");
        (await server.PostAsync($"{P}/manifests", new { files = new { a = "xyz" } })).ExpectProblem(400, "'files.a'");
        (await server.PostAsync($"{P}/manifests", "{\n\"files\": ")).ExpectProblem(400, "not valid JSON", "line 2");
        Assert.Equal(1, await server.CountRowsAsync("blobs"));
    }
}
