namespace Logherd.Commands.Notifications;

/// <summary>The flags that adding and changing a notification rule share, each with its field in the API.</summary>
internal sealed class RuleOptions
{
    private const string FromInput = "-";
    private static readonly string[] SecretFields = ["endpoint", "secret"];

    private readonly Dictionary<string, Func<ParseResult, object?>> _fields = [];
    private readonly Command _command;

    public RuleOptions(Command command)
    {
        _command = command;
        Add<string>("--when WHEN", "when", "all, failing, passing, change, problem, new_failures, metric_alert [all]");
        Add<string[]>("--branch PATTERN", "branches", "Only these branches; * stands for any text");
        Add<string[]>("--job PATTERN", "jobs", "Only these jobs; * stands for any text");
        Add<string[]>("--to ADDRESS", "to", "Mail these addresses");
        Add<bool>("--authors", "authors", "Mail the push's authors");
        Add<string>(
            "--endpoint URL", "endpoint", "The webhook's, the chat's or GitHub's URL; - reads it from standard input");
        Add<string>(
            "--secret SECRET", "secret", "The webhook's secret or GitHub's token; - reads it from standard input");
        Add<string>("--repository OWNER/NAME", "repository", "The repository at GitHub");
        Add<string>("--context NAME", "context", "The name of the commit status [logherd/PROJECT]");
        Add<long>(
            "--max-per-hour N", "max_per_hour", "The most messages to one place; 0 is no limit [30 for mail and chat]");
        Add<bool>("--enabled", "enabled", "false turns the rule off");
    }

    /// <summary>Only the fields whose flags were given.</summary>
    public async Task<Dictionary<string, object?>> ReadAsync(ClientCall call)
    {
        var body = _fields
            .Select(field => (Name: field.Key, Value: field.Value(call.Parsed)))
            .Where(field => field.Value is not null)
            .ToDictionary();
        using var input = new StreamReader(call.CommandEnvironment.OpenInput());
        foreach (var name in SecretFields.Where(name => body.GetValueOrDefault(name) is FromInput))
        {
            body[name] = (await input.ReadLineAsync(call.Cancellation))?.Trim() is { Length: > 0 } line
                ? line
                : throw new UsageException($"Standard input has no line for --{name}.");
        }

        return body;
    }

    private void Add<T>(string usage, string field, string description)
    {
        var option = new Flag<T>(usage, description);
        _command.Options.Insert(_fields.Count, option);
        _fields[field] = parsed => parsed.GetResult(option) is { Implicit: false } ? parsed.GetValue(option) : null;
    }
}
