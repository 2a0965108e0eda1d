using Logherd.Client;

namespace Logherd.Commands.Remote;

/// <summary>The arguments make no sense. The message says what to change.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>
/// A command that talks to a server. It has the connection options, and turns faults into exit codes.
/// </summary>
internal class ClientCommand(string name, string description, string example)
    : ToolCommand(name, description, example)
{
    private const string DefaultUrl = "http://127.0.0.1:5080";
    private const int WritingRetries = 5;
    private const int ReadingRetries = 2;

    private readonly Flag<string[]> _urls =
        new("--url URL", $"The server; several are tried in turn [LOGHERD_URL, or {DefaultUrl}]");

    private readonly Flag<string> _token =
        new("--token SECRET", "A token's secret; other users can see flags, so prefer the variable [LOGHERD_TOKEN]");
    private readonly Flag<string> _project =
        new("--project NAME", "The project [LOGHERD_PROJECT, or the repository's name]");
    private readonly Flag<int?> _retries = new(
        "--retries N",
        $"How often to try a server again [{ReadingRetries}; {WritingRetries} for unattended commands such as upload]");
    private readonly Flag<bool> _json = new("--json", "Print JSON, one object a line");

    /// <summary>Whether it runs unattended, and so should wait longer for a server than a person would.</summary>
    public bool IsPatient { get; init; }

    /// <summary>Says what the command does. The action gives the exit code.</summary>
    public ClientCommand Runs(Func<ClientCall, Task<int>> action)
    {
        // Added last, so that the help lists the command's own options first.
        Add(_project, _urls, _token, _retries, _json);
        SetAction((parsed, ct) => RunAsync(action, parsed, ct));
        return this;
    }

    private async Task<int> RunAsync(Func<ClientCall, Task<int>> action, ParseResult parsed, CancellationToken ct)
    {
        var environment = (CommandEnvironment)parsed.InvocationConfiguration;
        var printer = new Printer(environment, parsed.GetValue(_json));
        try
        {
            var server = Connect(parsed, environment);
            return await action(new ClientCall(parsed, environment, printer, server, parsed.GetValue(_project), ct));
        }
        catch (UsageException fault)
        {
            printer.Note(fault.Message);
            return ExitCodes.Usage;
        }
        catch (LogherdException fault)
        {
            printer.Note(Explain(fault));
            return ExitCodeOf(fault);
        }
    }

    public static int ExitCodeOf(LogherdException fault) =>
        fault.IsTransient || (int?)fault.StatusCode is not (>= 400 and < 500)
            ? ExitCodes.Unavailable
            : ExitCodes.Refused;

    public static string Explain(LogherdException fault) => (int?)fault.StatusCode switch
    {
        null => $"{fault.Message} Check that it runs, and --url or LOGHERD_URL.",
        401 => $"{fault.Message} Check --token or LOGHERD_TOKEN.",
        _ => fault.Message,
    };

    protected string? TokenOf(ParseResult parsed, CommandEnvironment environment) =>
        parsed.GetValue(_token) ?? environment.Variable("LOGHERD_TOKEN");

    private LogherdClient Connect(ParseResult parsed, CommandEnvironment environment)
    {
        var given = parsed.GetValue(_urls) is { Length: > 0 } flags
            ? flags
            : [environment.Variable("LOGHERD_URL") ?? DefaultUrl];
        var urls = given.SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries)).Select(ParseUrl).ToList();
        var retries = parsed.GetValue(_retries) ?? (IsPatient ? WritingRetries : ReadingRetries);
        var options = new LogherdClientOptions
        {
            Url = urls[0],
            Token = TokenOf(parsed, environment),
            MaxRetries = retries >= 0 ? retries : throw new UsageException("--retries must not be negative."),
        };
        urls.Skip(1).ToList().ForEach(options.FallbackUrls.Add);
        return new LogherdClient(options);
    }

    /// <summary>The message leaves the text out, since it may hold a password.</summary>
    private static Uri ParseUrl(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? url
            : throw new UsageException($"--url or LOGHERD_URL must look like {DefaultUrl}, with no password or query.");
}
