using Logherd.Cli.Import;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BuildsFileTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Finished = """
        {"builders": {"1": {"slaves": [1, {"builds": [2]}]}},
         "builds": [
          {"result": 1, "request_ids": [1], "requesttime": 1767319000, "starttime": 1767319100, "endtime": 1767319200,
           "properties": {"branch": "releases/app", "got_revision": "5f1c0de9a7b3", "buildername": "Thé debug test",
            "platform": "linux", "request_ids": ["7", 8.0],
            "log_url": "http://logs.example.com/8.txt.gz", "blobber_files": "{\"shot.png\": null}"}},
          {"result": 5, "request_ids": [9], "endtime": 1767300042,
           "properties": {"branch": "other", "revision": "None", "got_revision": "5f1c0de9a7b3", "buildername": "b",}},
          {"result": 0, "request_ids": [10], "properties": {"branch": "app", "buildername": "fuzzer"}},
          {"result": 0, "properties": {"branch": "app", "buildername": "l10n", "revision": "abc", "l10n_revision": "abc"}},
          {"result": "good", "request_ids": [11], "properties": {"branch": "app", "revision": "5f1c0de9a7b3", "buildername": "b"}}]}
        """;

    private const string Pending = """
        {"pending": {"app": {"5f1c0de9a7b3": [
         {"id": 7, "buildername": "Thé debug test"}, {"id": 8, "buildername": "Thé debug test"}]}}}
        """;

    [Fact]
    public async Task BuildsGoToTheirBranchesWithTreeherdersGuids()
    {
        var server = await shared.GetAsync(Size.Embedded, ImportBuildsAsync);

        const string ran = "73ca98de7815890402cb6bc3b7f963b042886eee";
        var jobs = await server.ListAsync($"{P}/jobs?order=state");
        Assert.Equal(
            [(ran, "testfailed", "debug", null), ("e9af6d40df598fafa4d526812ad2eb0817aee05a", "unknown", "debug", ran)],
            jobs.Select(job => (job.Text("guid"), job.Text("result"), job.Text("options"), job.Text("coalesced_to"))));
        Assert.Equal(
            ["2ca65113bea133e99e1ee6de62dfd5076f7962d2_00042"],
            await server.ColumnAsync("/api/v1/projects/other/jobs", "guid"));
    }

    [Fact]
    public async Task ABuildKeepsItsLogAndFiles()
    {
        var server = await shared.GetAsync(Size.Embedded, ImportBuildsAsync);
        var jobs = await server.ListAsync($"{P}/jobs?order=state");

        Assert.Equal(["http://logs.example.com/8.txt.gz"], await server.ColumnAsync($"{P}/logs", "url"));
        Assert.Equal(["shot.png"], await server.ColumnAsync($"{P}/jobs/{jobs[0].Text("guid")}/files", "name"));
    }

    [Fact]
    public async Task ABadBuildCostsOnlyItself()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        var gzipped = Samples.Gzip(Samples.Utf8(Finished));
        workspace.Write("builds-4h.js.gz", gzipped);
        workspace.Write("pending.js", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Pending)]);

        var run = await workspace.RunAsync("import", "builds-4h", "pending.js", "builds-4h.js.gz");

        Assert.Equal(
            (1, "logherd: builds-4h.js.gz: 'builds[4].result' must be a whole number.\n"), (run.ExitCode, run.Error));
        Assert.StartsWith("Imported 4 builds into app, other; skipped 2 ", run.Output);
    }

    [Fact]
    public async Task EachFileThatCannotBeReadIsNamedAndWhatCameBeforeIsKept()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        var gzipped = Samples.Gzip(Samples.Utf8(Finished));
        workspace.Write("cut.js", Finished[..Finished.IndexOf("fuzzer", StringComparison.Ordinal)]);
        workspace.Write("cut.js.gz", gzipped[..^12]);
        workspace.Write("else.json", "{}");

        var bad = await workspace.RunAsync(
            "import", "builds-4h", "cut.js", "else.json", "missing", "cut.js.gz", "--project=one");

        Assert.Matches(
            "cut.js: This is not valid JSON.*line 9.*\n.*else.json: This is not builds-4h.*\n"
            + ".*missing: There is no such file.\n.*cut.js.gz: .*gzip",
            bad.Error);
        Assert.Equal(2, await server.TotalAsync("/api/v1/projects/one/jobs"));
    }

    [Fact]
    public void AFileIsReadAsItIsNeededAndABuildMayBeLargerThanTheBuffer()
    {
        var builds = Enumerable.Range(0, 20_000).Select(
            id => new { id, text = new string('x', id == 9000 ? 300_000 : id % 97) });
        using var file = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(new { builds }));

        var read =
            new BuildsFile(file).Read().Select(listed => (Id: listed.Build["id"].Integer(), file.Position)).ToList();

        Assert.Equal(Enumerable.Range(0, 20_000).Select(id => (long?)id), read.Select(build => build.Id));
        Assert.True(read[0].Position < file.Length / 10);
    }

    [Fact]
    public async Task TheCorpusIsImportedAndARunningBuildEndsAsTheSameJob()
    {
        var folder = Corpus.PathOf("events/builds-4h");
        await using var server = await TestServer.StartAsync();
        string[] names = ["builds-pending.json", "builds-running.json", "builds-4h.json", "builds-4h.json"];

        var run = await CommandRun.StartAsync(
            server, ["import", "builds-4h", .. names.Select(name => Path.Combine(folder, name))]);

        Assert.Equal((0, "Imported 66 builds into test_treeherder.\n"), (run.ExitCode, run.Output));
        var states = await server.ColumnAsync("/api/v1/projects/test_treeherder/jobs", "state");
        Assert.Equal([new("completed", 32), new("pending", 1)], states.CountBy(state => state!));
    }

    private static async Task ImportBuildsAsync(TestServer server)
    {
        using var workspace = new Workspace(server);
        var gzipped = Samples.Gzip(Samples.Utf8(Finished));
        workspace.Write("builds-4h.js.gz", gzipped);
        workspace.Write("pending.js", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Pending)]);
        await workspace.RunAsync("import", "builds-4h", "pending.js", "builds-4h.js.gz");
    }
}
