using System.Text.Json;
using Logherd.Client;
using Logherd.Commands.Ci;

namespace Logherd.Commands.Remote;

/// <summary>One run of a <see cref="ClientCommand"/>: its arguments, its server and its output.</summary>
/// <param name="Parsed">The arguments.</param>
/// <param name="CommandEnvironment">The process.</param>
/// <param name="Printer">The output.</param>
/// <param name="Server">A client without a project.</param>
/// <param name="ProjectFlag">What <c>--project</c> said.</param>
/// <param name="Cancellation">Stops the command.</param>
internal sealed record ClientCall(
    ParseResult Parsed,
    CommandEnvironment CommandEnvironment,
    Printer Printer,
    LogherdClient Server,
    string? ProjectFlag,
    CancellationToken Cancellation)
{
    /// <summary>The project that the user named, if any.</summary>
    public string? NamedProject => ProjectFlag ?? CommandEnvironment.Variable("LOGHERD_PROJECT");

    /// <summary>What the CI system and the git checkout say: revision, branch and so on.</summary>
    public BuildFacts Build => field ??= BuildFacts.Find(CommandEnvironment);

    /// <summary>A client of the project. Asking for it when there is none is a usage error.</summary>
    public LogherdClient Client => field ??= Server.ForProject(FindProject());

    private StreamReader Input => field ??= new StreamReader(CommandEnvironment.OpenInput());

    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    /// <summary>The parser has seen to it that a required argument is there.</summary>
    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>A script's unset variable gives an empty value, which counts as none.</summary>
    public string? Given(Option<string> option) => Get(option)?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>Prints the value with <c>--json</c> and otherwise the lines, and gives the exit code.</summary>
    public int Succeed<T>(T value, params IEnumerable<string> lines)
    {
        Printer.Result(value, lines);
        return ExitCodes.Success;
    }

    /// <summary>The client for a path: one that starts with a slash needs no project.</summary>
    public LogherdClient ClientFor(string path) => path.StartsWith('/') ? Server : Client;

    /// <summary>Calls a route. The body is any object, and is sent with its names in snake_case.</summary>
    public Task<JsonElement> SendAsync(HttpMethod method, string path, object? body = null) =>
        ClientFor(path).SendAsync(method, path, JsonSerializer.SerializeToNode(body, Json.Options), Cancellation);

    public Task<JsonElement> GetAsync(string path) => SendAsync(HttpMethod.Get, path);

    /// <summary>The value of a flag for a secret. For <c>-</c> it is the next line of standard input.</summary>
    public async Task<string?> ReadSecretAsync(Option<string> option)
    {
        if (Get(option) is not "-" and var given)
        {
            return given;
        }

        return (await Input.ReadLineAsync(Cancellation))?.Trim() is { Length: > 0 } line
            ? line
            : throw new UsageException($"Standard input has no line for {option.Name}.");
    }

    public int? Positive(Option<int?> option) =>
        Get(option) is (null or (>= 1 and <= 1_000_000)) and var value
            ? value
            : throw new UsageException($"{option.Name} must be from 1 to 1000000.");

    public static string CheckProject(string name) =>
        ProjectNames.IsValid(name)
            ? name
            : throw new UsageException($"The project '{name}' must be {ProjectNames.Rule}.");

    private string FindProject()
    {
        var name = NamedProject ?? Build.ProjectName;
        return CheckProject(name ?? throw new UsageException("Name a project with --project or LOGHERD_PROJECT."));
    }
}
