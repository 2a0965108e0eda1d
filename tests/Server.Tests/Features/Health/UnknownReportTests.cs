namespace Logherd.Server.Tests;

public class UnknownReportTests
{
    private const string Events = "{\"kind\":\"begin\"}\n{\"kind\":\"check\",\"good\":false}\n";

    [Theory]
    [InlineData("results.xml", "<verdicts><check good='no'/></verdicts>", "<verdicts>")]
    [InlineData("results.json", "{\"checks\": []}", "checks")]
    [InlineData("results.ndjson", Events, "JSON lines")]
    [InlineData("results.xml", "", "empty")]
    public async Task AJobWhoseOnlyReportIsNotUnderstoodIsNoSuccess(string name, string content, string seen)
    {
        var (result, health) = await UploadAsync((name, content), ("console.log", "all done\n"));

        var finding = Assert.Single(health.GetProperty("failures").EnumerateArray());
        Assert.Equal(("exception", "unreadable"), (result, finding.Text("kind")));
        Assert.Contains(seen, finding.Text("message"));
        Assert.NotEqual("passed", health.Text("outcome"));
    }

    [Theory]
    [InlineData("coverage.xml", "<coverage/>", "junit.xml", "<testsuite><testcase name='adds'/></testsuite>")]
    [InlineData("stderr.log", "", "console.log", "all done\n")]
    [InlineData("logo.png", "GIF89a", "console.log", "all done\n")]
    public async Task OtherFilesChangeNothing(string name, string content, string otherName, string otherContent)
    {
        var (result, health) = await UploadAsync((name, content), (otherName, otherContent));

        Assert.Equal(("success", "passed"), (result, health.Text("outcome")));
    }

    private static async Task<(string? Result, JsonElement Health)> UploadAsync(
        params (string Name, string Content)[] files)
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        var paths = files.Select(file => workspace.Write(file.Name, file.Content));
        await workspace.RunAsync(["upload", "--revision", "abc", "--job", "unit", .. paths]);
        await server.SettleAsync();

        var health = await server.GetAsync($"{TestClient.P}/pushes/abc/health");
        return (Assert.Single(await server.ColumnAsync($"{TestClient.P}/jobs", "result")), health.Json);
    }
}
