namespace Logherd.Commands.Terminal;

/// <summary>
/// What a client command knows of the process that it runs in. By default: no variables and no terminal.
/// </summary>
internal sealed class CommandEnvironment : InvocationConfiguration
{
    public CommandEnvironment()
    {
        EnableDefaultExceptionHandler = false;
        ProcessTerminationTimeout = null;
    }

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>Where relative paths start, and where the git checkout is looked for.</summary>
    public string Folder { get; init; } = Path.GetTempPath();

    public Func<Stream> OpenInput { get; init; } = () => Stream.Null;

    /// <summary>Standard output as bytes, for what has to pass through unchanged.</summary>
    public Func<Stream> OpenOutput { get; init; } = () => Stream.Null;

    public Func<Stream> OpenError { get; init; } = () => Stream.Null;

    /// <summary>Gives a token that is cancelled once nobody reads the output.</summary>
    public Func<CancellationToken> WatchOutput { get; init; } = () => CancellationToken.None;

    /// <summary>Null unless the output goes to a terminal.</summary>
    public int? TerminalWidth { get; init; }

    public static CommandEnvironment OfProcess()
    {
        var variables = Environment.GetEnvironmentVariables();
        var isTerminal = !Console.IsOutputRedirected && variables["TERM"] is not "dumb";
        return new CommandEnvironment
        {
            Variables = variables.Keys.Cast<string>()
                .ToDictionary(name => name, name => (string?)variables[name] ?? ""),
            Folder = Environment.CurrentDirectory,
            OpenInput = Console.OpenStandardInput,
            OpenOutput = Console.OpenStandardOutput,
            OpenError = Console.OpenStandardError,
            WatchOutput = OutputPipe.Watch,
            TerminalWidth = isTerminal && Console.WindowWidth > 0 ? Console.WindowWidth : null,
        };
    }

    /// <summary>CI systems set a variable that does not apply to nothing, so an empty one counts as missing.</summary>
    public string? Variable(string name) =>
        Variables.GetValueOrDefault(name)?.Trim() is { Length: > 0 } value ? value : null;
}
