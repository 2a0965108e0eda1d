using System.Security.Cryptography;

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
        new ListCommand("list", "List the sources, and how they fare", example: "--project shop")
            .Reads(Route, ["kind", "repository", "last_push_id", "heard_at", "error"]),
        Remove(),
    };

    private static ClientCommand Webhook(string kind, string host)
    {
        var given = new Flag<string>(
            "--secret SECRET", "The webhook's secret; - reads it from standard input [a new one, printed once]");
        var repository = new Flag<string>("--repository OWNER/NAME", "Pass over the events of all other repositories");
        var command = new ClientCommand(
            kind, $"Take {host}'s webhooks", example: "--repository acme/shop") { given, repository };
        return command.Runs(async call =>
        {
            var secret = await call.ReadSecretAsync(given);
            var made = secret is null ? RandomNumberGenerator.GetHexString(SecretLength, lowercase: true) : null;
            var body = new { Secret = secret ?? made, Repository = call.Get(repository) };
            var url = (await call.SendAsync(HttpMethod.Put, $"{Route}/{kind}", body)).Text("hook_url");
            string[] secretLine = made is null ? [] : [$"Secret: {made}"];
            return call.Succeed(
                new { kind, HookUrl = url, Secret = made },
                [$"Add a webhook at {host} with", $"URL:    {url}", .. secretLine]);
        });
    }

    private static ClientCommand Pushlog()
    {
        var repository = new Operand<string>("URL", "The repository; its host needs --fetch-allow");
        var seconds = new Flag<long?>("--poll-seconds N", "How long to wait between polls [60]");
        var after =
            new Flag<long?>("--after ID", "Start after the push with this id; 0 takes them all [the latest ten]");
        var command = new ClientCommand(
            PushSourceKinds.Pushlog,
            "Poll a Mercurial pushlog",
            example: "https://hg.example.com/shop") { repository, seconds, after };
        return command.Runs(async call =>
        {
            var body = new
            {
                Repository = call.Get(repository),
                PollSeconds = call.Get(seconds),
                LastPushId = call.Get(after),
            };
            var source = await call.SendAsync(HttpMethod.Put, $"{Route}/{PushSourceKinds.Pushlog}", body);
            var url = source.Text("repository");
            return call.Succeed(source, $"Polling {url}. See how it fares with 'logherd sources list'.");
        });
    }

    private static ClientCommand Remove()
    {
        var argument = new Operand<string>("KIND", "Which source").AcceptOnlyFromAmong(PushSourceKinds.All);
        var command = new ClientCommand("remove", "Turn a source off; its pushes stay", example: "github") { argument };
        return command.Runs(async call =>
        {
            var removed = call.Get(argument);
            await call.SendAsync(HttpMethod.Delete, $"{Route}/{removed}");
            return call.Succeed(new { removed }, $"Removed the {removed} source.");
        });
    }
}
