using System.CommandLine;
using Logherd.Commands.Remote;

namespace Logherd.Commands.Notifications;

/// <summary>The flags that adding and changing a notification rule share, each with its field in the API.</summary>
internal sealed class RuleOptions
{
    private const string FromInput = "-";

    private readonly Dictionary<string, Func<ParseResult, object?>> _fields = [];
    private readonly Command _command;

    public RuleOptions(Command command)
    {
        _command = command;
        Add<string>("--when", "when", "WHEN", "all, failing, passing, change, problem, new_failures, metric_alert [all]");
        Add<string[]>("--branch", "branches", "PATTERN", "Only these branches; * stands for any text");
        Add<string[]>("--job", "jobs", "PATTERN", "Only these jobs; * stands for any text");
        Add<string[]>("--to", "to", "ADDRESS", "Mail these addresses");
        Add<bool>("--authors", "authors", null, "Mail the push's authors");
        Add<string>("--endpoint", "endpoint", "URL", "The webhook's, the chat's or GitHub's URL; - reads it from standard input");
        Add<string>("--secret", "secret", "SECRET", "The webhook's secret or GitHub's token; - reads it from standard input");
        Add<string>("--repository", "repository", "OWNER/NAME", "The repository at GitHub");
        Add<string>("--context", "context", "NAME", "The name of the commit status [logherd/PROJECT]");
        Add<long>("--max-per-hour", "max_per_hour", "N", "The most messages to one place; 0 is no limit [30 for mail and chat]");
        Add<bool>("--enabled", "enabled", null, "false turns the rule off");
    }

    /// <summary>Only the fields whose flags were given.</summary>
    public async Task<Dictionary<string, object?>> ReadAsync(ClientCall call)
    {
        var body = _fields
            .Select(field => (Name: field.Key, Value: field.Value(call.Parsed)))
            .Where(field => field.Value is not null)
            .ToDictionary();
        using var input = new StreamReader(call.CommandEnvironment.OpenInput());
        foreach (var name in ((string[])["endpoint", "secret"]).Where(name => body.GetValueOrDefault(name) is FromInput))
        {
            body[name] = (await input.ReadLineAsync(call.Cancellation))?.Trim() is { Length: > 0 } line
                ? line
                : throw new UsageException($"Standard input has no line for --{name}.");
        }

        return body;
    }

    private void Add<T>(string flag, string field, string? valueName, string description)
    {
        var option = new Option<T>(flag) { Description = description, HelpName = valueName };
        _command.Options.Insert(_fields.Count, option);
        _fields[field] = parsed => parsed.GetResult(option) is { Implicit: false } ? parsed.GetValue(option) : null;
    }
}
