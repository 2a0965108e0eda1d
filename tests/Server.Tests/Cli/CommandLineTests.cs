using Logherd.Cli;
using Logherd.Commands.Terminal;

namespace Logherd.Server.Tests;

public sealed class CommandLineTests
{
    [Theory]
    [InlineData("--brnch", "search timeout --brnch main")]
    [InlineData("--ignorecase", "grep --ignorecase timeout")]
    [InlineData("--jsn", "parse --jsn junit.xml")]
    [InlineData("--logs", "gate --logs")]
    [InlineData("--dry-run", "backup --dry-run")]
    [InlineData("--tokn", "token create --tokn=hunter2 --all-projects")]
    public async Task AMistypedOptionIsNeverTakenForAnArgument(string option, string line)
    {
        var run = await CommandRun.StartAsync(line.Split(' '));

        Assert.Equal(ExitCodes.Usage, run.ExitCode);
        Assert.Contains($"There is no option {option}.", run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Theory]
    [InlineData("uplaod junit.xml", "'uplaod' is not one of the commands.")]
    [InlineData("rules add", "'add' is not one of the commands: show, set.")]
    [InlineData("rules", "Name a command first: show, set.")]
    public void AMissingCommandIsExplained(string line, string message) =>
        Assert.Contains(message, CommandLine.ProblemWith(CommandLine.Parse(line.Split(' '))));

    [Theory]
    [InlineData("grep -- --no-sandbox")]
    [InlineData("issues add 12 --message --no-sandbox")]
    public void TextMayLookLikeAnOption(string line) =>
        Assert.Null(CommandLine.ProblemWith(CommandLine.Parse(line.Split(' '))));
}
