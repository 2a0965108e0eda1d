namespace Logherd.Server.Tests;

public sealed class GateOptionsTests
{
    private const string LintSkipped =
        """{"unit": {"result": "success", "outputs": {}}, "lint": {"result": "skipped"}}""";

    [Theory]
    [InlineData("--needs", "")]
    [InlineData("--needs", "{}")]
    [InlineData("--needs", "null")]
    [InlineData("--needs", "[]")]
    [InlineData("--needs", "{unit: {result: success}}")]
    [InlineData("--needs", """{"unit": {}}""")]
    [InlineData("--needs", """{"unit": "success"}""")]
    [InlineData("--needs", """{"unit": {"result": "fine"}}""")]
    [InlineData("--expect", " ")]
    [InlineData("--allow-skipped", "lint")]
    public async Task ExpectationsThatSayNothingAreAUsageError(string flag, string value)
    {
        using var down = new ClosedPort();

        var gate = await CommandRun.StartAsync("gate", "r1", "--project", "app", "--url", down.Url, flag, value);

        Assert.Equal(2, gate.ExitCode);
        Assert.Contains(flag, gate.Error);
    }

    [Fact]
    public async Task ASkippedJobClosesTheGateUnlessThatIsAllowed()
    {
        await using var server = await StartWithAPassAsync();

        var closed = await GateAsync(server, "--needs", LintSkipped, "--timeout", "600");
        var open = await GateAsync(server, "--needs", LintSkipped, "--allow-skipped", "lint");

        Assert.Equal((3, 0), (closed.ExitCode, open.ExitCode));
        Assert.Contains("blocks    The job lint was skipped.\n          Run it, or name it with", closed.Output);
        Assert.DoesNotContain("Waiting", closed.Error);
    }

    [Fact]
    public async Task WhatAGateExpectsHoldsForEveryReaderUntilThatGateWithdrawsIt()
    {
        await using var server = await StartWithAPassAsync();

        var gate = await GateAsync(server, "--expect", "unit", "--expect", "e2e");

        Assert.Equal((3, false), (gate.ExitCode, gate.Error.Contains("Waiting")));
        var health = await CommandRun.StartAsync(server, "health", "r1");
        Assert.Contains("The expected job e2e has not reported.", health.Output);
        Assert.Equal(0, (await GateAsync(server)).ExitCode);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("read")]
    public async Task AGateThatMayNotWriteStillHoldsToWhatItExpects(string? role)
    {
        await using var server = await StartWithAPassAsync();
        using var workspace = new Workspace(server);
        workspace.Set($"LOGHERD_TOKEN={(role is null ? "" : await server.CreateTokenAsync("app", role))}");

        Assert.Equal(3, (await workspace.RunAsync("gate", "r1", "--expect", "e2e")).ExitCode);
        Assert.Equal(0, (await workspace.RunAsync("gate", "r1", "--expect", "unit")).ExitCode);
        Assert.Equal(["passed"], await server.ColumnAsync($"{TestClient.P}/pushes", "outcome"));
    }

    [Theory]
    [InlineData("r1")]
    [InlineData("r2")]
    public async Task WithATimeoutTheGateWaitsForAJobThatHasNotReported(string revision)
    {
        await using var server = await StartWithAPassAsync();

        var waiting = CommandRun.StartAsync(server, "gate", revision, "--expect", "e2e", "--timeout", "60");
        await Eventually.HoldsAsync(async () => await server.CountRowsAsync("expectations") == 1);
        await server.ReportAsync(Samples.LogOf("checkout"), $"revision={revision}&job=e2e");

        Assert.Equal(0, (await waiting).ExitCode);
    }

    [Fact]
    public async Task AnOverrideNeedsAReasonAndSomethingToOverride()
    {
        await using var server = await StartWithAPassAsync();

        Assert.Equal(2, (await CommandRun.StartAsync(server, "override", "r1", "--reason", " ")).ExitCode);
        Assert.Equal(4, (await CommandRun.StartAsync(server, "override", "r1", "--reason", "Why not")).ExitCode);
    }

    private static async Task<TestServer> StartWithAPassAsync()
    {
        var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("cart"), "revision=r1&job=unit");
        return server;
    }

    private static Task<CommandRun> GateAsync(TestServer server, params string[] flags) =>
        CommandRun.StartAsync(server, ["gate", "r1", .. flags]);
}
