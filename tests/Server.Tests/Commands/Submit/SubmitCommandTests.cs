using Logherd.Commands.Submit;

namespace Logherd.Server.Tests;

public sealed class SubmitCommandTests
{
    private const string Job =
        """{"revision": "abc", "job": {"job_guid": "one", "name": "prüfen", "state": "pending"}}""";

    [Fact]
    public async Task MixedFilesAreSentInOrderAndEachBadItemIsNamedByItsLine()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("a.json", """
            [
              {"job_guid": "one", "name": "note", "type": "text", "blob": "hello"},
              {"revision": "abc", "author": "author", "push_timestamp": 1767225600},
              7
            ]
            """);
        workspace.Write("b.jsonl", $$$"""
            {"revision": "abc", "job": {"name": "cut off
            {{{Job}}}

            {"revision": "abc", "job": {"name": "no guid", "state": "pending"}}
            """);

        var run = await workspace.RunAsync("submit", "a.json", "b.jsonl", "c.json");

        var places = run.Error.TrimEnd().Split('\n').Select(line => line.Split(' ')[1]);
        Assert.Equal((1, "Stored 1 push, 1 job, 1 artifact in app; 4 rejected.\n"), (run.ExitCode, run.Output));
        Assert.Equal(["a.json:4:", "b.jsonl:1:", "b.jsonl:4:", "c.json:"], places);
        Assert.Contains("job_guid", run.Error);
        Assert.Equal(["prüfen"], await server.ColumnAsync($"{TestClient.P}/jobs", "name"));
    }

    [Theory]
    [InlineData("utf-8", $"\uFEFF{Job}\r\n\uFEFF{Job}\r\n\u001a")]
    [InlineData("utf-16", $"\uFEFF[{Job},\r\n{Job}]")]
    [InlineData("utf-16BE", $"{Job}\n{Job}")]
    [InlineData("latin1", $"// exported\n[{Job},]\n[{Job}] // the end")]
    public void AnyUsualEncodingAndLayoutGivesTheSameItems(string encoding, string text)
    {
        var file = new CollectionFile("jobs.json", Encoding.GetEncoding(encoding).GetBytes(text));

        Assert.Empty(file.Problems);
        Assert.Equal(encoding == "latin1", file.IsEncodingGuessed);
        Assert.Equal([Job, Job], file.Items.Select(item => item.Json.GetRawText()));
    }

    [Theory]
    [InlineData($"[{Job},\n{Job}", 2)]
    [InlineData($"[{Job},\n{{\"revision\": ", 1)]
    [InlineData("name,state\nunit,pending\n", 0)]
    public void AFileThatIsCutOffOrNoJsonSaysSo(string text, int items)
    {
        var file = new CollectionFile("jobs.json", Samples.Utf8(text));

        Assert.Contains("not valid JSON", Assert.Single(file.Problems).Detail);
        Assert.Equal(items, file.Items.Count);
    }

    [Fact]
    public void AnEmptyFileIsAFailedExportButAnEmptyArrayIsNot()
    {
        Assert.Equal("The file is empty.", Assert.Single(new CollectionFile("jobs.json", "\n"u8).Problems).Detail);
        Assert.Empty(new CollectionFile("jobs.json", "[]\n"u8).Problems);
    }

    [Fact]
    public async Task TreeherdersSampleCollectionsAreStored()
    {
        var (jobs, pushes) = (
            Corpus.PathOf("collections/job_data.txt"),
            Corpus.PathOf("collections/resultset_data.json"));
        var guids = File.ReadLines(jobs)
            .Select(line => JsonElement.Parse(line).GetProperty("job").Text("job_guid"))
            .ToList();
        await using var server = await TestServer.StartAsync(Size.Embedded, "roles=api");

        var run = await CommandRun.StartAsync(server, "submit", jobs, pushes, "--json");

        var report = Assert.Single(run.JsonLines);
        Assert.Equal((0, 10, guids.Count), (run.ExitCode, report.Number("pushes"), report.Number("jobs")));
        Assert.Equal(guids.Distinct().Count(), await server.TotalAsync($"{TestClient.P}/jobs"));
    }
}
