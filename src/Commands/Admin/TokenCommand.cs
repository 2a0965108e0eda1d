using System.CommandLine;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd token</c>: makes, imports, lists and revokes tokens.</summary>
internal static class TokenCommand
{
    private const string Route = "/api/v1/tokens";

    public static Command Create() => new("token", "Make, import, list and revoke tokens")
    {
        Making(),
        Importing(),
        new ListCommand(
            "list",
            "List the tokens that you administer",
            Route,
            ["id", "name", "project", "role", "signing", "created_at", "revoked_at"]),
        Revoking(),
    };

    private static ClientCommand Making()
    {
        var command = new ClientCommand("create", "Make a token, and print its secret, which is shown only this once");
        var settings = new TokenOptions(command);
        return command.Runs(async call =>
        {
            var token = await call.SendAsync(HttpMethod.Post, Route, settings.Read(call));
            call.Printer.Result(token, Column.FieldText(token, "secret"));
            if (!call.Printer.IsJson)
            {
                call.Printer.Note($"Made {Describe(token)}. Its secret is shown only this once.");
            }

            return ExitCodes.Success;
        });
    }

    private static ClientCommand Importing()
    {
        var id = new Option<string>("--id") { Description = "The user name, OAuth key or Hawk id", Required = true };
        var secret = new Option<string>("--secret")
        {
            Description = "Its secret; - reads it from standard input",
            DefaultValueFactory = _ => "-",
        };
        var command = new ClientCommand("import", "Accept credentials that your clients already hold") { id, secret };
        var settings = new TokenOptions(command);
        return command.Runs(async call =>
        {
            var body = settings.Read(call) with
            {
                Id = call.Parsed.GetRequiredValue(id),
                Secret = await call.ReadSecretAsync(secret),
            };
            if (string.IsNullOrWhiteSpace(body.Id) || string.IsNullOrWhiteSpace(body.Secret))
            {
                throw new UsageException("--id and --secret must not be empty.");
            }

            var token = await call.SendAsync(HttpMethod.Post, Route, body);
            var withoutSecret = token.EnumerateObject().Where(field => field.Name != "secret");
            var shown = withoutSecret.ToDictionary(field => field.Name, field => field.Value);
            call.Printer.Result(shown, $"Imported {Describe(token)}.");
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Revoking()
    {
        var argument = new Argument<string>("ID") { Description = "The token's id, as 'logherd token list' shows it" };
        return new ClientCommand("revoke", "Revoke a token") { argument }.Runs(async call =>
        {
            var id = call.Parsed.GetRequiredValue(argument);
            await call.SendAsync(HttpMethod.Delete, $"{Route}/{Uri.EscapeDataString(id)}");
            call.Printer.Result(new { id, Revoked = true }, $"Revoked the token {id}.");
            return ExitCodes.Success;
        });
    }

    private static string Describe(JsonElement token)
    {
        var scope = Column.FieldText(token, "project") is { Length: > 0 } project
            ? $"the project {project}"
            : "all projects";
        return $"the {Column.FieldText(token, "role")} token {Column.FieldText(token, "id")} for {scope}";
    }

    private sealed record TokenRequest(
        string Name, string? Project, string? Role, bool Signing, string? Id = null, string? Secret = null);

    /// <summary>What making and importing both ask for.</summary>
    private sealed class TokenOptions
    {
        private readonly Argument<string> _name = new("NAME") { Description = "What people will know the token by" };
        private readonly Option<string> _role = new Option<string>("--role") { Description = "What it may do [write]" }
            .AcceptOnlyFromAmong("read", "write", "admin");

        private readonly Option<bool> _allProjects = new("--all-projects")
        {
            Description = "Let it do that in every project",
        };
        private readonly Option<bool> _signing = new("--signing")
        {
            Description = "Let it sign with OAuth 1.0 and Hawk; the server then keeps the secret",
        };

        public TokenOptions(Command command)
        {
            command.Add(_name);
            command.Add(_role);
            command.Add(_allProjects);
            command.Add(_signing);
        }

        public TokenRequest Read(ClientCall call) => new(
            call.Parsed.GetRequiredValue(_name),
            ReadProject(call),
            call.Parsed.GetValue(_role),
            call.Parsed.GetValue(_signing));

        /// <summary>A forgotten project must not make a token that opens them all.</summary>
        private string? ReadProject(ClientCall call) => (call.Parsed.GetValue(_allProjects), call.ProjectFlag) switch
        {
            (true, null) => null,
            (true, _) => throw new UsageException("Give --project or --all-projects, not both."),
            _ when call.NamedProject is { } project => ClientCall.CheckProject(project),
            _ => throw new UsageException("Give --project NAME or --all-projects."),
        };
    }
}
