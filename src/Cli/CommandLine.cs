using System.CommandLine;
using Logherd.Store;

namespace Logherd.Cli;

internal static class ExitCodes
{
    public const int Success = 0;

    /// <summary>The command could not do all that it was asked.</summary>
    public const int Failed = 1;

    /// <summary>The arguments or settings are wrong.</summary>
    public const int Usage = 2;

    /// <summary>The server could not be reached, or failed.</summary>
    public const int Unavailable = 3;

    /// <summary>The server refused the request.</summary>
    public const int Refused = 4;
}

/// <summary>The <c>logherd</c> command and its subcommands.</summary>
internal static class CommandLine
{
    public static async Task<int> RunAsync(
        string[] arguments,
        Surroundings surroundings,
        CancellationToken ct = default)
    {
        var root = new RootCommand("Logherd keeps CI logs and artifacts, and tells you what failed and why.")
        {
            ServeCommand.Create(),
            ParseCommand.Create(),
            new RunCommand(),
            new TailCommand(),
            new UploadCommand(),
            new SubmitCommand(),
            ImportCommand.Create(),
            new SubscribeCommand(),
            ResultCommands.Pushes(),
            ResultCommands.Jobs(),
            ResultCommands.Failures(),
            MetricsCommand.Create(),
            AlertsCommand.Create(),
            IssuesCommand.Create(),
            QuarantineCommand.Create(),
            TriageCommand.Create(),
            NotifyCommand.Create(),
            LogCommand.List(),
            new LogCommand(),
            new SearchCommand(),
            new GrepCommand(),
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
            SourcesCommand.Create(),
        };
        AnalyticsCommands.All().ToList().ForEach(root.Add);

        // With response files on, a token or a test name that starts with @ would be taken for a file to read.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && arguments.Length > 0)
        {
            var problems = string.Join(" ", parsed.Errors.Select(problem => problem.Message));
            await surroundings.Error.WriteLineAsync($"logherd: {problems} See --help.");
            return ExitCodes.Usage;
        }

        try
        {
            return await parsed.InvokeAsync(surroundings, ct);
        }
        catch (Exception fault) when (fault is SettingException or UsageException or StartupException)
        {
            await surroundings.Error.WriteLineAsync($"logherd: {fault.Message}");
            return fault is StartupException ? ExitCodes.Failed : ExitCodes.Usage;
        }
    }
}
