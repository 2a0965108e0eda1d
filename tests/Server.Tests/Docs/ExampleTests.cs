using System.Text.RegularExpressions;
using Logherd.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Server.Tests;

public sealed partial class ExampleTests
{
    [Fact]
    public void TheDocsShowExactlyTheCodeThatIsCompiled()
    {
        var source = Read("tests/Server.Tests/Docs/Examples.cs");
        var shown = CodeBlock().Matches(Read("docs/reference/libraries.md"))
            .Select(block => block.Groups[1].Value)
            .ToList();
        var compiled = Region().Matches(source).Select(region => Indentation().Replace(region.Groups[1].Value, ""));

        Assert.Equal(compiled, shown.Select(code => Import().Replace(code, "")));
        Assert.All(
            shown.SelectMany(code => Import().Matches(code)),
            import => Assert.Contains(import.Value.Trim(), source));
    }

    [Fact]
    public async Task TheClientExamplesRun()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace();
        using var stopping = new CancellationTokenSource();
        workspace.Write("raw.log", Samples.RawLog);
        var examples = new Examples();
        var services = new ServiceCollection();
        Examples.Register(services, new Uri(server.Url), TestClient.AdminToken);
        await using var provider = services.BuildServiceProvider();
        var client = Examples.Connect(new Uri(server.Url), TestClient.AdminToken);

        var push = await examples.SubmitAsync(client);
        await examples.UploadAsync(provider.GetRequiredService<LogherdClient>(), push, workspace.Folder);
        await Examples.SendLiveAsync(client, push);
        await server.SettleAsync();
        Assert.Equal(["success"], await server.ColumnAsync($"/api/v1/projects/{client.Project}/jobs?name=lint", "result"));
        await examples.ReadAsync(client);
        var subscription = examples.SubscribeAsync(client, lastHandledId: 0, stopping.Token);
        await Eventually.HoldsAsync(() => examples.Console.Lines.Count > 3 || subscription.IsCompleted);
        await stopping.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => subscription);
        Assert.Equal(
            [
                "1 stored, 0 rejected",
                "raw.log: stored",
                "unit: login.js: got nothing",
                $"tests.failed.shop on {push.Revision}",
            ],
            examples.Console.Lines);
        Assert.Equal(["success", "testfailed", "success"], await client.ListJobsAsync().Select(job => job.Result).ToListAsync());
        Assert.Equal(1, await server.CountRowsAsync("artifacts WHERE content IS NOT NULL"));
    }

    [Fact]
    public async Task TheMozlogExampleRuns()
    {
        using var workspace = new Workspace();
        var log = Samples.LogOf("bad.js") + "oops\n" + """{"action": "crash", "signature": "draw()"}""";
        var examples = new Examples();

        await examples.ReadMozlogAsync(workspace.Write("raw.log.gz", Samples.Gzip(Samples.Utf8(log))));

        Assert.Equal(["FAIL bad.js", "Line 3 is not JSON.", "draw()"], examples.Console.Lines);
    }

    private static string Read(string path) => File.ReadAllText(Repository.PathOf(path)).ReplaceLineEndings("\n");

    [GeneratedRegex(@"```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"#region example\n(.*?) *#endregion", RegexOptions.Singleline)]
    private static partial Regex Region();

    [GeneratedRegex("^ {8}", RegexOptions.Multiline)]
    private static partial Regex Indentation();

    [GeneratedRegex(@"^using [\w.]+;\n+", RegexOptions.Multiline)]
    private static partial Regex Import();
}
