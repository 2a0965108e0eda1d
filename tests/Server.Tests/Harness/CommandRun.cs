using Logherd.Cli;
using Logherd.Commands.Terminal;

namespace Logherd.Server.Tests;

/// <summary>What one run of the <c>logherd</c> command, inside the test's process, printed and returned.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    public List<JsonElement> JsonLines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public override string ToString() => $"Exit code {ExitCode}\n{Output}{Error}";

    /// <summary>Runs it in a pipe, with no variables.</summary>
    public static Task<CommandRun> StartAsync(params string[] arguments) =>
        StartAsync(new CommandEnvironment(), arguments);

    /// <summary>Runs a client command against a server, as the admin, in the project <c>app</c>.</summary>
    public static Task<CommandRun> StartAsync(TestClient server, params string[] arguments) =>
        StartAsync(new CommandEnvironment { Variables = VariablesFor(server) }, arguments);

    public static Dictionary<string, string> VariablesFor(TestClient server) => new()
    {
        ["LOGHERD_URL"] = server.Url,
        ["LOGHERD_TOKEN"] = TestClient.AdminToken,
        ["LOGHERD_PROJECT"] = "app",
    };

    public static async Task<CommandRun> StartAsync(CommandEnvironment environment, params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        environment.Output = output;
        environment.Error = error;
        var exitCode = await CommandLine.RunAsync(arguments, environment);
        return new CommandRun(exitCode, output.ToString(), error.ToString());
    }
}
