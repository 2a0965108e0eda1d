using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Logherd.Cli;

namespace Logherd.Server.Tests;

/// <summary>Holds the README and the pages of the manual to each other, and to the command line.</summary>
public sealed partial class ManualTests
{
    private static readonly string Readme = Repository.PathOf("README.md");
    private static readonly string[] Pages =
    [
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories),
        Repository.PathOf("CONTRIBUTING.md"),
    ];

    [Fact]
    public void TheReadmeLeadsToEveryPage() => Assert.Empty(Pages.Except(LinksOf(Readme).Select(link => link.File)));

    [Fact]
    public void EveryLinkLeadsSomewhere()
    {
        var links = Pages.Append(Readme).SelectMany(LinksOf).Distinct();

        Assert.All(links, link => Assert.True(File.Exists(link.File), link.File));
        Assert.All(links.Where(link => link.Anchor != ""), link => Assert.Contains(link.Anchor, AnchorsOf(link.File)));
    }

    [Fact]
    public void EveryCommandInAnExampleIsUnderstood()
    {
        var commands = Pages.Append(Readme)
            .SelectMany(page => Example().Matches(File.ReadAllText(page)))
            .Select(example => example.Groups["arguments"].Value)
            .ToList();

        Assert.NotEmpty(commands);
        Assert.All(commands, command =>
        {
            var arguments = CommandLineParser.SplitCommandLine(command.Replace('\'', '"'));
            Assert.Null(CommandLine.ProblemWith(CommandLine.Parse([.. arguments])));
        });
    }

    private static IEnumerable<(string File, string Anchor)> LinksOf(string page) =>
        from link in Link().Matches(File.ReadAllText(page))
        let file = link.Groups["file"].Value
        select (file == "" ? page : Path.GetFullPath(file, Path.GetDirectoryName(page)!), link.Groups["anchor"].Value);

    private static IEnumerable<string> AnchorsOf(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"\]\((?<file>[\w./-]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    /// <summary>A line that is a command, up to its comment or redirection.</summary>
    [GeneratedRegex(@"^(\$ |\w+=\S+ )?logherd (?<arguments>.+?)( +[#<>] .*)?\r?$", RegexOptions.Multiline)]
    private static partial Regex Example();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
