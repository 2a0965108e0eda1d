using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Logherd.Cli.Import;
using Logherd.Commands.Admin;
using Logherd.Commands.Analytics;
using Logherd.Commands.Lists;
using Logherd.Commands.Logs;
using Logherd.Commands.Metrics;
using Logherd.Commands.Notifications;
using Logherd.Commands.Parse;
using Logherd.Commands.Run;
using Logherd.Commands.Submit;
using Logherd.Commands.Subscribe;
using Logherd.Commands.Triage;
using Logherd.Commands.Upload;
using Logherd.Server.Settings;

namespace Logherd.Cli;

/// <summary>The <c>logherd</c> command and its subcommands.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(
        string[] arguments,
        CommandEnvironment environment,
        CancellationToken ct = default)
    {
        var parsed = Parse(arguments);
        if (arguments.Length > 0 && ProblemWith(parsed) is { } problem)
        {
            await environment.Error.WriteLineAsync($"logherd: {TerminalText.Line(problem)} See --help.");
            return ExitCodes.Usage;
        }

        try
        {
            return await parsed.InvokeAsync(environment, ct);
        }
        catch (Exception fault) when (fault is SettingException or UsageException or StartupException)
        {
            await environment.Error.WriteLineAsync($"logherd: {fault.Message}");
            return fault is StartupException ? ExitCodes.Failed : ExitCodes.Usage;
        }
    }

    /// <summary>With response files on, a token or a test name starting with @ would be taken for a file.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        CreateRoot(CreateGroups()).Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

    public static string? ProblemWith(ParseResult parsed)
    {
        // The parser takes an unknown option for a file, a name or a word. Only after -- is it meant as one.
        var values = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var mistyped = parsed.Tokens
            .TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Intersect(values)
            .FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal));
        if (mistyped is not null)
        {
            return $"There is no option {mistyped.Value.Split('=')[0]}. If it is meant as text, put -- before it.";
        }

        if (parsed.Errors.Count > 0 && parsed.CommandResult.Command is { Subcommands.Count: > 0 } group)
        {
            var choices = group is RootCommand
                ? ""
                : $": {string.Join(", ", group.Subcommands.Select(command => command.Name))}";
            return parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-')
                ? $"'{word}' is not one of the commands{choices}."
                : $"Name a command first{choices}.";
        }

        return parsed.Errors.Count == 0 ? null : string.Join(" ", parsed.Errors.Select(problem => problem.Message));
    }

    /// <summary>Every command, in the order of the help.</summary>
    public static CommandGroup[] CreateGroups() =>
    [
        new(
            "Every day",
            new UploadCommand(), new RunCommand(), new GateCommand(), AnalyticsCommands.Health(),
            AnalyticsCommands.Override(), ResultCommands.Failures(), ParseCommand.Create(), ServeCommand.Create()),
        new(
            "Read results and logs",
            ResultCommands.Pushes(), ResultCommands.Jobs(), ResultCommands.Logs(), new LogCommand(), new TailCommand(),
            new SearchCommand(), new GrepCommand(), new SubscribeCommand()),
        new(
            "Look across pushes",
            AnalyticsCommands.Culprits(), AnalyticsCommands.Compare(), AnalyticsCommands.History(),
            AnalyticsCommands.Flaky(), AnalyticsCommands.Clusters(), AnalyticsCommands.Slowest(),
            AnalyticsCommands.Slowdowns(), MetricsCommand.Create(), AlertsCommand.Create()),
        new(
            "Triage and notify",
            IssuesCommand.Create(), QuarantineCommand.Create(), TriageCommand.Create(), RulesCommand.Create(),
            NotifyCommand.Create()),
        new("Bring in other data", new SubmitCommand(), ImportCommand.Create(), SourcesCommand.Create()),
        new(
            "Administer",
            StatusCommand.Create(), TokenCommand.Create(), ProjectCommand.Create(), DeadLettersCommand.Create(),
            new ReparseCommand(), AnalyticsCommands.Signatures()),
        new(
            "Look after storage",
            RetentionCommand.Create(), PinCommand.Pin(), PinCommand.Unpin(),
            StorageCommands.Backup(), StorageCommands.Restore(), StorageCommands.Verify()),
    ];

    public static RootCommand CreateRoot(CommandGroup[] groups)
    {
        var root = new RootCommand("Logherd keeps CI logs and artifacts, and tells you what failed and why.");
        groups.SelectMany(group => group.Commands).ToList().ForEach(root.Add);
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new Help(groups, (HelpAction)help.Action!);
        return root;
    }
}
