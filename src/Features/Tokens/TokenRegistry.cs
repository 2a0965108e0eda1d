using System.ComponentModel.DataAnnotations;
using Logherd.Features.Projects;

namespace Logherd.Features.Tokens;

/// <summary>A token without its secret.</summary>
internal sealed record TokenSummary(
    string Id,
    string Name,
    string? Project,
    Role Role,
    [Sql("signing_secret IS NOT NULL")] bool Signing,
    Timestamp CreatedAt,
    Timestamp? RevokedAt);

/// <summary>Giving an id and a secret imports credentials that clients already hold.</summary>
internal sealed record NewToken(
    [MaxLength(NewToken.MaxLength)] string Name,
    string? Project,
    [RoleName] Role Role = Role.Write,
    bool Signing = false,
    [MaxLength(NewToken.MaxLength)] string? Id = null,
    [MaxLength(NewToken.MaxLength)] string? Secret = null) : IJsonBody<NewToken>
{
    private const int MaxLength = 255;
}

internal sealed class RoleNameAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) =>
        field.Text() is { } name ? RoleNames.Parse(name) ?? throw field.Invalid("must be read, write or admin") : null;
}

/// <summary>The one answer that holds a token's secret.</summary>
internal sealed record IssuedToken(string Id, string Secret, string Name, string? Project, Role Role, bool Signing);

/// <summary>Each operation covers the tokens of the projects that the caller administers.</summary>
internal sealed class TokenRegistry(Database database)
{
    private static readonly ListDefinition<TokenSummary> TokenList = new("tokens", "created_at, id");

    public Listing<TokenSummary> List(Caller caller) => TokenList.In(database, AdministeredBy(caller));

    public Listing<TokenSummary> Active(Caller caller) =>
        (TokenList with { Condition = "revoked_at IS NULL" }).In(database, AdministeredBy(caller));

    public async Task<IssuedToken> IssueAsync(NewToken wanted, Caller caller, CancellationToken ct)
    {
        if (wanted.Project is not null && !ProjectNames.IsValid(wanted.Project))
        {
            throw new InvalidFieldException("project", $"must be {ProjectNames.Rule}");
        }

        var secret = wanted.Secret ?? TokenStore.NewSecret();
        if (secret != secret.Trim())
        {
            throw new InvalidFieldException("secret", "must not start or end with white space");
        }

        caller.Demand(Role.Admin, wanted.Project);
        var token = new Token(wanted.Id ?? TokenStore.NewId(), wanted.Name, wanted.Project, wanted.Role);
        return await database.WriteAsync(session => TokenStore.AddAsync(session, token, secret, wanted.Signing), ct)
            ? new IssuedToken(token.Id, secret, token.Name, token.Project, token.Role, wanted.Signing)
            : throw ProblemException.Conflict($"A token with the id '{token.Id}' exists already.");
    }

    public async Task RevokeAsync(string id, Caller caller, CancellationToken ct)
    {
        var token = await database.ReadAsync(session => TokenStore.FindAsync(session, id), ct);
        if (token is null || !caller.Can(Role.Admin, token.Project))
        {
            throw ProblemException.NotFound($"There is no token with the id '{id}' that you may revoke.");
        }

        await database.WriteAsync(session => TokenStore.RevokeAsync(session, id), ct);
    }

    private static Func<Session, Task<ListScope>> AdministeredBy(Caller caller) =>
        ProjectRegistry.AdministeredBy(caller, "tokens.project");
}
