using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

public sealed partial class RecipeTests
{
    private const string P = "/api/v1/projects/shop";

    /// <param name="system">The heading of its recipe.</param>
    /// <param name="variables">What it sets.</param>
    [Theory]
    [InlineData(
        "GitHub Actions",
        "GITHUB_ACTIONS=true", "GITHUB_REPOSITORY=team/shop", $"GITHUB_SHA={Samples.Revision}", "GITHUB_REF_NAME=main",
        "GITHUB_JOB=unit", "GITHUB_RUN_ID=41", "GITHUB_RUN_ATTEMPT=1", "RUNNER_NAME=runner 2", "RUNNER_OS=Linux")]
    [InlineData(
        "GitLab CI",
        "GITLAB_CI=true", "CI_PROJECT_PATH=team/shop", $"CI_COMMIT_SHA={Samples.Revision}", "CI_COMMIT_BRANCH=main",
        "CI_JOB_NAME=unit", "CI_JOB_ID=41")]
    [InlineData(
        "Jenkins",
        "JENKINS_URL=http://ci.invalid/", "GIT_URL=https://git.invalid/team/shop.git", $"GIT_COMMIT={Samples.Revision}",
        "GIT_BRANCH=origin/main", "JOB_NAME=unit", "BUILD_NUMBER=41", "STAGE_NAME=unit")]
    public async Task ARecipeMakesOneJobEvenIfTheServerIsAwayForAStep(string system, params string[] variables)
    {
        await using var server = await TestServer.StartAsync();
        using var link = new CuttableLink(server.Url);
        using var workspace = new Workspace(server);
        workspace.Variables.Remove("LOGHERD_PROJECT");
        workspace.Set([$"LOGHERD_URL={link.Url}", .. variables]);
        workspace.Write(
            "report", """<testsuite name="cart"><testcase name="adds"><failure message="no"/></testcase></testsuite>""");
        ShellRun.AddProgram(
            workspace, "make", "echo making; [ -z \"$1\" ] || { mkdir results; cp report results/unit.xml; exit 2; }");
        var lines = LinesOf(system);
        Assert.Equal(3, lines.Count);

        var build = await ShellRun.RunAsync(workspace, lines[0]);
        link.Cut();
        var test = await ShellRun.RunAsync(workspace, lines[1]);
        link.Mend();
        var upload = await ShellRun.RunAsync(workspace, lines[2]);
        await server.SettleAsync();

        Assert.Equal((0, 2, ""), (build.ExitCode, test.ExitCode, upload.Error));
        var job = Assert.Single(await server.ListAsync($"{P}/jobs?revision={Samples.Revision}&branch=main&name=unit"));
        Assert.Equal(("testfailed", 1), (job.Text("result"), job.Number("failed")));
        Assert.Equal(["build", "test"], await server.ColumnAsync($"{P}/jobs/{job.Text("guid")}/steps", "name"));
    }

    [Fact]
    public async Task TheExampleOfTheLiveApiRuns()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        Assert.SkipUnless(
            (await ShellRun.RunAsync(workspace, "command -v curl && command -v bash")).ExitCode == 0, "It needs curl and bash.");
        workspace.Write("example.sh", Section("docs/reference/api.md", "Live logs").Split("```")[1]["sh".Length..]);

        Assert.Equal(0, (await ShellRun.RunAsync(workspace, "bash -e example.sh")).ExitCode);
        await server.SettleAsync();

        Assert.Equal(["busted"], await server.ColumnAsync($"{TestClient.P}/jobs", "result"));
        Assert.Equal(
            ["cart.c:7:3: error: unknown type"], await server.ColumnAsync($"{TestClient.P}/errors?cause_rank=1", "text"));
    }

    /// <summary>The <c>logherd</c> lines of a recipe in the guide to CI.</summary>
    internal static List<string> LinesOf(string heading) =>
        [.. LogherdLine().Matches(Section("docs/guides/ci.md", heading)).Select(line => line.Groups[1].Value)];

    private static string Section(string page, string heading) =>
        File.ReadAllText(Repository.PathOf(page))
            .Split("\n## ").Single(section => section.StartsWith(heading + "\n", StringComparison.Ordinal));

    [GeneratedRegex("^ +(?:- run: |- |sh ')(logherd [^'\n]*)", RegexOptions.Multiline)]
    private static partial Regex LogherdLine();
}
