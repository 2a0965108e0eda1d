using Logherd.Commands.Terminal;

namespace Logherd.Server.Tests;

public sealed class AdminCommandTests
{
    [Fact]
    public async Task ATokenOpensAPrivateProjectUntilItIsRevoked()
    {
        await using var server = await TestServer.StartAsync();

        await CommandRun.StartAsync(server, "project", "private", "app");
        var secret = (await CommandRun.StartAsync(server, "token", "create", "viewer", "--role", "read")).Output.Trim();
        var token = Assert.Single((await CommandRun.StartAsync(server, "token", "list", "--json")).JsonLines);
        var before = await CommandRun.StartAsync(
            server, "project", "list", "--token", secret, "--field", "name,private");
        await CommandRun.StartAsync(server, "token", "revoke", token.Text("id")!);
        var after = await CommandRun.StartAsync(server, "jobs", "--token", secret);
        await CommandRun.StartAsync(server, "project", "public", "app");

        Assert.Equal(("viewer", "app", "read"), (token.Text("name"), token.Text("project"), token.Text("role")));
        Assert.Equal("app\ttrue\n", before.Output);
        Assert.Equal(4, after.ExitCode);
        Assert.Equal(0, (await CommandRun.StartAsync(server, "jobs", "--token", "")).ExitCode);
    }

    [Fact]
    public async Task AnImportedSecretIsReadFromTheInputAndNeverPrinted()
    {
        await using var server = await TestServer.StartAsync();
        var piped = new CommandEnvironment
        {
            Variables = CommandRun.VariablesFor(server),
            OpenInput = () => new MemoryStream(Samples.Utf8("geheimes Wört\r\n")),
        };

        var run = await CommandRun.StartAsync(
            piped, "token", "import", "old", "--id", "a/b", "--role", "admin", "--all-projects", "--json");
        var used = await CommandRun.StartAsync(server, "token", "revoke", "a/b", "--token", "geheimes Wört");

        Assert.Equal("a/b", Assert.Single(run.JsonLines).Text("id"));
        Assert.DoesNotContain("geheimes", run.Output + run.Error);
        Assert.Equal(new CommandRun(0, "Revoked the token a/b.\n", ""), used);
    }

    [Fact]
    public async Task AForgottenProjectDoesNotMakeATokenForAll()
    {
        await using var server = await TestServer.StartAsync();

        var run = await CommandRun.StartAsync(
            "token", "create", "ci", "--url", server.Url, "--token", TestClient.AdminToken);

        Assert.Equal(2, run.ExitCode);
        Assert.Empty(await server.ListAsync("/api/v1/tokens"));
    }
}
