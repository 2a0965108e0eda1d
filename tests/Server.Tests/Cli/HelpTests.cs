using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Logherd.Cli;
using Logherd.Commands.Terminal;
using Logherd.Features.Notifications;

namespace Logherd.Server.Tests;

public sealed partial class HelpTests
{
    public static TheoryData<string> Commands => [.. CommandTree.CreateRoot().Descendants().Select(Help.FullNameOf)];

    [Theory]
    [InlineData("--help")]
    [InlineData("-h")]
    [InlineData]
    public async Task TheOverviewShowsEachCommandOnceInAGroupWithTheEverydayOnesFirst(params string[] arguments)
    {
        var run = await CommandRun.StartAsync(arguments);

        var groups = Section().Matches(run.Output.ReplaceLineEndings("\n"))
            .Select(section => (Heading: section.Groups["heading"].Value, Names: section.Groups["name"].Captures))
            .Where(section => section.Heading != "Usage")
            .ToList();
        var shown = groups.SelectMany(group => group.Names.Select(name => name.Value));
        Assert.Equal(CommandTree.CreateRoot().Subcommands.Select(command => command.Name).Order(), shown.Order());
        Assert.Equal(("Every day", "upload"), (groups[0].Heading, groups[0].Names[0].Value));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task ACommandsHelpEndsWithAnExampleOfItThatParses(string command)
    {
        var run = await CommandRun.StartAsync([.. command.Split(' ').Skip(1), "--help"]);

        var lastSection = run.Output.ReplaceLineEndings("\n").Trim().Split("\n\n")[^1].Split('\n');
        Assert.Equal((ExitCodes.Success, ""), (run.ExitCode, run.Error));
        Assert.StartsWith("Example", lastSection[0]);
        Assert.NotEmpty(lastSection[1..]);
        Assert.All(lastSection[1..], example =>
        {
            Assert.StartsWith($"  {command} ", $"{example} ");
            var words = CommandLineParser.SplitCommandLine(Redirection().Replace(example, "").Replace('\'', '"'));
            Assert.Null(CommandLine.ProblemWith(CommandLine.Parse([.. words.Skip(1)])));
        });
    }

    /// <summary>The commands cannot use the server's code, so they spell these out.</summary>
    [Fact]
    public async Task TheHelpOfANotificationRuleNamesEveryTargetAndOccasion()
    {
        var help = (await CommandRun.StartAsync("notify", "add", "--help")).Output;

        Assert.All(TargetKinds.Names.Concat(Occasions.Names), name => Assert.Matches($@"\b{name}\b", help));
    }

    [GeneratedRegex(@"^(?<heading>\w.*):\n(  (?<name>\S+) .*\n)+", RegexOptions.Multiline)]
    private static partial Regex Section();

    [GeneratedRegex(@" [<>] \S+$")]
    private static partial Regex Redirection();
}
