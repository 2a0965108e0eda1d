using Logherd.Http.Access;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Http.Tokens;

/// <summary>
/// The body that makes a token. Giving an id and a secret imports credentials that clients already hold.
/// </summary>
internal sealed record TokenRequest(
    string Name,
    string? Project = null,
    string? Role = null,
    bool? Signing = null,
    string? Id = null,
    string? Secret = null);

internal sealed record NewToken(string Id, string Secret, string Name, string? Project, string Role, bool Signing);

internal static class TokenEndpoints
{
    private const int MaxTextLength = 255;

    public static void MapTokens(this IEndpointRouteBuilder routes)
    {
        var tokens = routes.MapGroup("/api/v1/tokens").WithTags("Tokens").RequireToken(Role.Admin);
        tokens.MapPost("", Create).Describe("Make or import a token").WithJsonBody<TokenRequest>();
        tokens.MapDelete("/{id}", Revoke).Describe("Revoke a token");
    }

    private static async Task<Created<NewToken>> Create(HttpContext context, Database database, CancellationToken ct)
    {
        var made = await CreateAsync(await context.Request.ReadJsonAsync(), context.Caller(), database, ct);
        context.Response.Headers.CacheControl = "no-store";
        return TypedResults.Created((string?)null, made);
    }

    public static async Task<NewToken> CreateAsync(
        JsonInput body, Caller caller, Database database, CancellationToken ct)
    {
        body.AllowOnly("name", "project", "role", "signing", "id", "secret");
        var token = ReadToken(body);
        var secret = ReadSecret(body["secret"]);
        var isSigning = body["signing"].Boolean() ?? false;
        caller.Demand(Role.Admin, token.Project);

        if (!await database.WriteAsync(session => TokenStore.AddAsync(session, token, secret, isSigning), ct))
        {
            throw ProblemException.Conflict($"A token with the id '{token.Id}' exists already.");
        }

        return new NewToken(token.Id, secret, token.Name, token.Project, token.Role.Name(), isSigning);
    }

    private static async Task<NoContent> Revoke(string id, HttpContext context, Database database, CancellationToken ct)
    {
        await RevokeAsync(RouteValues.Decode(id), context.Caller(), database, ct);
        return TypedResults.NoContent();
    }

    public static async Task RevokeAsync(string id, Caller caller, Database database, CancellationToken ct)
    {
        var token = await database.ReadAsync(session => TokenStore.FindAsync(session, id), ct);
        if (token is null || !caller.Can(Role.Admin, token.Project))
        {
            throw ProblemException.NotFound($"There is no token with the id '{id}' that you may revoke.");
        }

        await database.WriteAsync(session => TokenStore.RevokeAsync(session, id), ct);
    }

    private static Token ReadToken(JsonInput body)
    {
        var project = body["project"].Text();
        if (project is not null && !ProjectNames.IsValid(project))
        {
            throw body["project"].Invalid($"must be {ProjectNames.Rule}");
        }

        var role = RoleNames.Parse(body["role"].Text() ?? "write")
            ?? throw body["role"].Invalid("must be read, write or admin");
        var id = body["id"].Text(MaxTextLength) ?? TokenStore.NewId();
        return new Token(id, body["name"].RequiredText(MaxTextLength), project, role);
    }

    private static string ReadSecret(JsonInput field)
    {
        var secret = field.Text(MaxTextLength) ?? TokenStore.NewSecret();
        return secret == secret.Trim() ? secret : throw field.Invalid("must not start or end with white space");
    }
}
