namespace Logherd.Commands.Notifications;

/// <summary>The flags that adding and changing a notification rule share, each with its field in the API.</summary>
internal sealed class RuleOptions
{
    private readonly Dictionary<string, Option> _fields = [];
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
        var body = new Dictionary<string, object?>();
        foreach (var (field, option) in _fields)
        {
            if (call.Parsed.GetResult(option) is { Implicit: false } given)
            {
                body[field] = field is "endpoint" or "secret"
                    ? await call.ReadSecretAsync((Option<string>)option)
                    : given.GetValueOrDefault<object>();
            }
        }

        return body;
    }

    private void Add<T>(string usage, string field, string description)
    {
        var option = new Flag<T>(usage, description);
        _command.Options.Insert(_fields.Count, option);
        _fields[field] = option;
    }
}
