using System.CommandLine;
using System.CommandLine.Parsing;
using Logherd.Cli.Import;
using Logherd.Commands.Admin;
using Logherd.Commands.Analytics;
using Logherd.Commands.Lists;
using Logherd.Commands.Logs;
using Logherd.Commands.Metrics;
using Logherd.Commands.Notifications;
using Logherd.Commands.Parse;
using Logherd.Commands.Remote;
using Logherd.Commands.Run;
using Logherd.Commands.Submit;
using Logherd.Commands.Subscribe;
using Logherd.Commands.Terminal;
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

    /// <summary>With response files on, a token or a test name that starts with @ would be taken for a file to read.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        CreateRoot().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

    public static string? ProblemWith(ParseResult parsed)
    {
        // The parser takes an option that it does not know for a file, a name or a word. Only after -- is it meant as one.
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
            var choices = group is RootCommand ? "" : $": {string.Join(", ", group.Subcommands.Select(command => command.Name))}";
            return parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-')
                ? $"'{word}' is not one of the commands{choices}."
                : $"Name a command first{choices}.";
        }

        return parsed.Errors.Count == 0 ? null : string.Join(" ", parsed.Errors.Select(problem => problem.Message));
    }

    /// <summary>The help lists them in this order: sending, reading, judging, and running the service.</summary>
    private static RootCommand CreateRoot()
    {
        Command[] commands =
        [
            ServeCommand.Create(),
            ParseCommand.Create(),
            new UploadCommand(),
            new RunCommand(),
            new SubmitCommand(),
            ImportCommand.Create(),
            SourcesCommand.Create(),
            ResultCommands.Pushes(),
            ResultCommands.Jobs(),
            ResultCommands.Failures(),
            LogCommand.List(),
            new LogCommand(),
            new TailCommand(),
            new SearchCommand(),
            new GrepCommand(),
            new SubscribeCommand(),
            .. AnalyticsCommands.All(),
            MetricsCommand.Create(),
            AlertsCommand.Create(),
            IssuesCommand.Create(),
            QuarantineCommand.Create(),
            TriageCommand.Create(),
            NotifyCommand.Create(),
            RulesCommand.Create(),
            new ReparseCommand(),
            TokenCommand.Create(),
            ProjectCommand.Create(),
            StatusCommand.Create(),
            DeadLettersCommand.Create(),
            RetentionCommand.Create(),
            PinCommand.Pin(),
            PinCommand.Unpin(),
            StorageCommands.Backup(),
            StorageCommands.Restore(),
            StorageCommands.Verify(),
        ];
        var root = new RootCommand("Logherd keeps CI logs and artifacts, and tells you what failed and why.");
        Array.ForEach(commands, root.Add);
        NameValues(root);
        return root;
    }

    /// <summary>Makes the help show <c>--job JOB</c> for an option that neither names its value nor lists the choices.</summary>
    private static void NameValues(Command command)
    {
        var takingValues = command.Options.Where(option => option.Arity.MinimumNumberOfValues > 0);
        foreach (var option in takingValues.Where(option => option.CompletionSources.Count == 0))
        {
            option.HelpName ??= option.Name.TrimStart('-').ToUpperInvariant();
        }

        command.Subcommands.ToList().ForEach(NameValues);
    }
}
