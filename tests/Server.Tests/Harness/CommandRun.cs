using Logherd.Cli;

namespace Logherd.Server.Tests;

/// <summary>What one run of the <c>logherd</c> command, inside the test's process, printed and returned.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    public List<JsonElement> JsonLines => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public static async Task<CommandRun> StartAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var exitCode = await CommandLine.RunAsync(arguments, output, error);
        return new CommandRun(exitCode, output.ToString(), error.ToString());
    }
}
