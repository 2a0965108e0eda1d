using System.CommandLine;
using System.CommandLine.Completions;
using System.Text.RegularExpressions;
using Logherd.Cli;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;
using Logherd.Server.Settings;
using static Logherd.Server.Tests.Markdown;

namespace Logherd.Server.Tests;

/// <summary>Writes docs/reference/commands.md from the command tree. Each flag is explained once.</summary>
internal sealed partial class CommandsPage
{
    private const string Introduction = """
        `logherd COMMAND --help` prints a command's part of this page, with an example. An argument that itself starts
        with `--` goes after a lone `--`. A terminal gets tables, without colour if `NO_COLOR` is set. A pipe gets plain
        lines, with tabs between the columns and no heading. Control characters are printed as spaces; `--json` has the
        exact text. Errors and remarks go to standard error.

        | Exit code | Meaning |
        |---|---|
        | 0 | Done. Failed tests are a result, not an error. |
        | 1 | Not all was done, `search` or `grep` found nothing, or failures close the gate. |
        | 2 | The arguments or settings are wrong. |
        | 3 | The server could not be reached or failed, or the gate has no whole answer. |
        | 4 | The server refused the request, as it does a wrong token or an unknown project. |
        """;

    private static readonly List<string> ClientFlags =
        LinesOf(new ClientCommand("any", "", "").Runs(_ => Task.FromResult(0)));

    private static readonly List<string> ListFlags = LinesOf(new ListCommand("any", "", ""));

    private static readonly List<string> CommonFilters =
        [.. LinesOf(new ListCommand("any", "", "").FilterBy(Filter.OfJobRows)).Except(ListFlags)];

    /// <summary>The command under which each flag or argument was explained, by its line.</summary>
    private readonly Dictionary<string, string> _explainedUnder = [];

    public static string Write()
    {
        var page = new CommandsPage();
        var groups = CommandLine.CreateGroups();

        // A command knows its full name only once it has a root.
        CommandLine.CreateRoot(groups);
        string[] shared =
        [
            "## Shared flags",
            "Every command that talks to a server takes these:",
            Bullets(ClientFlags),
            "A command that is marked as a list also takes these:",
            Bullets(ListFlags),
            "These filters mean the same wherever a command names them:",
            Bullets(CommonFilters),
        ];
        return Page("Commands", [Introduction, .. shared, .. groups.SelectMany(page.Describe)]);
    }

    private IEnumerable<string> Describe(CommandGroup group) =>
        group.Commands.SelectMany(DescribeWithSubcommands).Prepend($"## {group.Heading}");

    private IEnumerable<string> DescribeWithSubcommands(Command top) =>
        top.Descendants().Prepend(top).OfType<ToolCommand>().SelectMany(Describe).Prepend($"### {top.Name}");

    private string[] Describe(ToolCommand command)
    {
        var name = Help.FullNameOf(command)["logherd ".Length..];
        var usage = string.Join(' ', command.Arguments.Select(UsageOf).Prepend(name));
        var shared = command switch
        {
            ListCommand => [.. ClientFlags, .. ListFlags],
            ClientCommand => ClientFlags,
            _ => [],
        };
        var options = command.Options.Where(option => !shared.Contains(LineOf(option))).ToList();
        var filters = options.FindAll(option => CommonFilters.Contains(LineOf(option)));
        var settings = options.FindAll(option => command is not ClientCommand && IsSetting(option));
        var whichSettings = name == "serve" ? "" : $" {Names(settings)}";
        string[] sentences =
        [
            usage == command.Name ? "" : $"**{Code(usage)}** ",
            Sentence(command.Description!),
            command is ListCommand ? " A list." : "",
            filters.Count > 0 ? $" Filters: {Names(filters)}." : "",
            settings.Count > 0 ? $" It takes the [settings](settings.md){whichSettings}." : "",
        ];
        return [string.Concat(sentences), Bullets(Explain(name, command, options.Except([.. filters, .. settings])))];
    }

    /// <summary>What an earlier command explained is only pointed to.</summary>
    private List<string> Explain(string name, Command command, IEnumerable<Option> options)
    {
        var byPlace = options.ToLookup(option => _explainedUnder.GetValueOrDefault(LineOf(option)));
        var arguments = command.Arguments.Select(LineOf).Where(line => !_explainedUnder.ContainsKey(line));
        List<string> lines = [.. arguments, .. byPlace[null].Select(LineOf)];
        lines.ForEach(line => _explainedUnder[line] = name);
        var pointers = byPlace
            .Where(same => same.Key is not null)
            .Select(same => $"{Names(same)}: as for `{same.Key}`.");
        return [.. lines, .. pointers];
    }

    private static bool IsSetting(Option option) => KnownSettings.All.Any(setting => setting.Flag == option.Name);

    private static string Names(IEnumerable<Option> options) => Code(options.Select(option => option.Name));

    private static List<string> LinesOf(Command command) => [.. command.Options.Select(LineOf)];

    private static string UsageOf(Argument argument)
    {
        var usage = argument.Name + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "");
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{usage}]" : usage;
    }

    private static string LineOf(Argument argument) => Line(argument.Name, argument, usual: null);

    private static string LineOf(Option option)
    {
        var usage = $"{string.Join(", ", option.Aliases.Prepend(option.Name))} {option.HelpName}".TrimEnd();
        var usual = option.HasDefaultValue && option is not Option<bool> ? Code($"{option.GetDefaultValue()}") : null;
        return Line(usage, option, usual) + (option.Required ? " Required." : "");
    }

    private static string Line(string usage, Symbol input, string? usual)
    {
        var help = HelpLine().Match(input.Description!).Groups;
        var choices = input.GetCompletions(CompletionContext.Empty).Select(choice => choice.Label).ToList();
        var oneOf = choices.Count > 0 && input is not Option<bool> ? $" One of {Code(choices)}." : "";
        usual ??= help["default"].Success ? help["default"].Value : null;
        var byDefault = usual is null ? "" : Sentence($" Default: {usual}");
        return $"{Code(usage)}: {Sentence(help["meaning"].Value)}{oneOf}{byDefault}";
    }

    private static string Bullets(IEnumerable<string> lines) => string.Join('\n', lines.Select(line => $"- {line}"));

    [GeneratedRegex(@"^(?<meaning>.*?)( \[(?<default>[^]]+)\])?$")]
    private static partial Regex HelpLine();
}
