using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Tokens;

internal static class TokensFeature
{
    public static void AddTokens(this IServiceCollection services) => services.AddSingleton<TokenRegistry>();

    public static void MapTokens(this IEndpointRouteBuilder routes)
    {
        var tokens = routes.MapGroup("/api/v1").WithTags("Tokens").RequireToken(Role.Admin);
        tokens.MapList("/tokens", List)
            .Describe("The tokens of the projects that you administer, without their secrets");
        tokens.MapPost("/tokens", Issue).Describe("Make or import a token");
        tokens.MapDelete("/tokens/{id}", Revoke).Describe("Revoke a token");
    }

    private static Listing<TokenSummary> List(Caller caller, TokenRegistry tokens) => tokens.List(caller);

    private static async Task<Created<IssuedToken>> Issue(
        NewToken wanted, Caller caller, HttpResponse response, TokenRegistry tokens, CancellationToken ct)
    {
        response.Headers.CacheControl = "no-store";
        return TypedResults.Created((string?)null, await tokens.IssueAsync(wanted, caller, ct));
    }

    private static async Task<NoContent> Revoke(string id, Caller caller, TokenRegistry tokens, CancellationToken ct)
    {
        await tokens.RevokeAsync(id, caller, ct);
        return TypedResults.NoContent();
    }
}
