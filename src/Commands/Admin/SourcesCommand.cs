using System.CommandLine;
using System.Security.Cryptography;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd sources</c>: says where a project's pushes come from.</summary>
internal static class SourcesCommand
{
    private const string Route = "push_sources";
    private const int SecretLength = 48;

    public static Command Create() => new("sources", "Take pushes from GitHub, GitLab or a Mercurial pushlog")
    {
        new Command("add", "Turn a source on, or change it")
        {
            Webhook(PushSourceKinds.GitHub, "GitHub"),
            Webhook(PushSourceKinds.GitLab, "GitLab"),
            Pushlog(),
        },
        new ListCommand(
            "list", "List the sources, and how they fare", Route, "kind", "repository", "last_push_id", "heard_at", "error"),
        Remove(),
    };

    private static ClientCommand Webhook(string kind, string host)
    {
        var given = new Option<string>("--secret")
        {
            Description = "The webhook's secret; - reads it from standard input [a new one, printed once]",
            HelpName = "SECRET",
        };
        var repository = new Option<string>("--repository")
        {
            Description = "Pass over the events of all other repositories",
            HelpName = "OWNER/NAME",
        };
        return new ClientCommand(kind, $"Take {host}'s webhooks") { given, repository }.Runs(async call =>
        {
            var secret = await call.ReadSecretAsync(given);
            var made = secret is null ? RandomNumberGenerator.GetHexString(SecretLength, lowercase: true) : null;
            var body = new { Secret = secret ?? made, Repository = call.Parsed.GetValue(repository) };
            var url = Column.FieldText(await call.SendAsync(HttpMethod.Put, $"{Route}/{kind}", body), "hook_url");
            string[] secretLine = made is null ? [] : [$"Secret: {made}"];
            call.Printer.Result(
                new { kind, HookUrl = url, Secret = made }, [$"Add a webhook at {host} with", $"URL:    {url}", .. secretLine]);
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Pushlog()
    {
        var repository = new Argument<string>("URL") { Description = "The repository; its host needs --fetch-allow" };
        var seconds = new Option<long?>("--poll-seconds") { Description = "How long to wait between polls [60]", HelpName = "N" };
        var after = new Option<long?>("--after")
        {
            Description = "Start after the push with this id; 0 takes them all [the latest ten]",
            HelpName = "ID",
        };
        var command = new ClientCommand(PushSourceKinds.Pushlog, "Poll a Mercurial pushlog") { repository, seconds, after };
        return command.Runs(async call =>
        {
            var body = new
            {
                Repository = call.Parsed.GetValue(repository),
                PollSeconds = call.Parsed.GetValue(seconds),
                LastPushId = call.Parsed.GetValue(after),
            };
            var source = await call.SendAsync(HttpMethod.Put, $"{Route}/{PushSourceKinds.Pushlog}", body);
            var url = Column.FieldText(source, "repository");
            call.Printer.Result(source, $"Polling {url}. See how it fares with 'logherd sources list'.");
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Remove()
    {
        var argument = new Argument<string>("KIND") { Description = "Which source" }.AcceptOnlyFromAmong(PushSourceKinds.All);
        return new ClientCommand("remove", "Turn a source off; its pushes stay") { argument }.Runs(async call =>
        {
            var removed = call.Parsed.GetRequiredValue(argument);
            await call.SendAsync(HttpMethod.Delete, $"{Route}/{removed}");
            call.Printer.Result(new { removed }, $"Removed the {removed} source.");
            return ExitCodes.Success;
        });
    }
}
