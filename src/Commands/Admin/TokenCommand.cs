using System.Text.Json;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd token</c>: makes, imports, lists and revokes tokens.</summary>
internal static class TokenCommand
{
    private const string Route = "/api/v1/tokens";

    public static Command Create() => new("token", "Make, import, list and revoke tokens")
    {
        Make(),
        Import(),
        new ListCommand("list", "List the tokens that you administer", example: "--where role=admin")
            .Reads(Route, ["id", "name", "project", "role", "signing", "created_at", "revoked_at"]),
        Revoke(),
    };

    private static ClientCommand Make()
    {
        var command = new ClientCommand(
            "create",
            "Make a token, and print its secret, which is shown only this once",
            example: "ci --project shop");
        var settings = new TokenOptions(command);
        return command.Runs(async call =>
        {
            var token = await call.SendAsync(HttpMethod.Post, Route, settings.Read(call));
            call.Printer.Result(token, token.Text("secret"));
            if (!call.Printer.IsJson)
            {
                call.Printer.Note($"Made {Describe(token)}. Its secret is shown only this once.");
            }

            return ExitCodes.Success;
        });
    }

    private static ClientCommand Import()
    {
        var id = new Flag<string>("--id ID", "The user name, OAuth key or Hawk id") { Required = true };
        var secret = new Flag<string>("--secret SECRET", "Its secret; - reads it from standard input")
        {
            DefaultValueFactory = _ => "-",
        };
        var command = new ClientCommand(
            "import",
            "Accept credentials that your clients already hold",
            example: "builder --id builder --project shop --signing < secret.txt") { id, secret };
        var settings = new TokenOptions(command);
        return command.Runs(async call =>
        {
            var body = settings.Read(call) with { Id = call.Get(id), Secret = await call.ReadSecretAsync(secret) };
            if (string.IsNullOrWhiteSpace(body.Id) || string.IsNullOrWhiteSpace(body.Secret))
            {
                throw new UsageException("--id and --secret must not be empty.");
            }

            var token = await call.SendAsync(HttpMethod.Post, Route, body);
            var withoutSecret = token.EnumerateObject().Where(field => field.Name != "secret");
            var shown = withoutSecret.ToDictionary(field => field.Name, field => field.Value);
            return call.Succeed(shown, $"Imported {Describe(token)}.");
        });
    }

    private static ClientCommand Revoke()
    {
        var argument = new Operand<string>("ID", "The token's id, as 'logherd token list' shows it");
        return new ClientCommand("revoke", "Revoke a token", example: "builder") { argument }.Runs(async call =>
        {
            var id = call.Get(argument);
            await call.SendAsync(HttpMethod.Delete, $"{Route}/{Uri.EscapeDataString(id)}");
            return call.Succeed(new { id, Revoked = true }, $"Revoked the token {id}.");
        });
    }

    private static string Describe(JsonElement token)
    {
        var scope = token.Text("project") is { Length: > 0 } project ? $"the project {project}" : "all projects";
        return $"the {token.Text("role")} token {token.Text("id")} for {scope}";
    }

    private sealed record TokenRequest(
        string Name, string? Project, string? Role, bool Signing, string? Id = null, string? Secret = null);

    /// <summary>What making and importing both ask for.</summary>
    private sealed class TokenOptions
    {
        private readonly Operand<string> _name = new("NAME", "What people will know the token by");
        private readonly Option<string> _role = new Flag<string>("--role", "What it may do [write]")
            .AcceptOnlyFromAmong("read", "write", "admin");

        private readonly Flag<bool> _allProjects = new("--all-projects", "Let it do that in every project");
        private readonly Flag<bool> _signing =
            new("--signing", "Let it sign with OAuth 1.0 and Hawk; the server then keeps the secret");

        public TokenOptions(ToolCommand command) => command.Add(_name, _role, _allProjects, _signing);

        public TokenRequest Read(ClientCall call) =>
            new(call.Get(_name), ReadProject(call), call.Get(_role), call.Get(_signing));

        /// <summary>A forgotten project must not make a token that opens them all.</summary>
        private string? ReadProject(ClientCall call) => (call.Get(_allProjects), call.ProjectFlag) switch
        {
            (true, null) => null,
            (true, _) => throw new UsageException("Give --project or --all-projects, not both."),
            _ when call.NamedProject is { } project => ClientCall.CheckProject(project),
            _ => throw new UsageException("Give --project NAME or --all-projects."),
        };
    }
}
