using System.Security.Cryptography;
using System.Text;
using Logherd.Http.Signing;
using Logherd.Http.Tokens;

namespace Logherd.Http.Access;

/// <summary>Finds out who sent a request.</summary>
/// <param name="database">Where the tokens are.</param>
/// <param name="adminToken">The operator's token from the settings, which is never stored.</param>
/// <param name="publicUrl">The address that clients behind a proxy sign.</param>
internal sealed class Authenticator(Database database, string? adminToken, Uri? publicUrl)
{
    private readonly SignatureChecker _signatures = new(database, publicUrl);
    private readonly byte[]? _adminHash = adminToken is null ? null : HashOf(adminToken.Trim());

    public async Task<Caller> AuthenticateAsync(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString().Trim();
        if (HawkSignature.IsIn(request))
        {
            return await _signatures.CheckAsync(request, new HawkSignature(request));
        }

        if (header == "")
        {
            return OAuthSignature.IsIn(request)
                ? await _signatures.CheckAsync(request, new OAuthSignature(request))
                : WithoutCredentials(request);
        }

        return ReadSecret(header) is { } secret
            ? await AuthenticateAsync(secret, request.HttpContext.RequestAborted)
            : Caller.Rejected(
                "The Authorization header must be 'Bearer TOKEN', or Basic with the token as the password.");
    }

    public async Task<Caller> AuthenticateAsync(string secret, CancellationToken ct)
    {
        if (_adminHash is not null && CryptographicOperations.FixedTimeEquals(_adminHash, HashOf(secret)))
        {
            return Caller.Server;
        }

        var tokens = await database.ReadAsync(session => TokenStore.FindActiveAsync(session, secret), ct);
        return tokens.Count > 0 ? new Caller(tokens) : Caller.Rejected("The token is unknown or has been revoked.");
    }

    /// <summary>For a request that lasts: the caller less any token that has been revoked since it began.</summary>
    public async Task<Caller> WithoutRevokedAsync(Caller caller, CancellationToken ct)
    {
        if (caller == Caller.Server || caller.Tokens.Count == 0)
        {
            return caller;
        }

        var ids = caller.Tokens.Select(token => token.Id);
        var revoked = await database.ReadAsync(session => TokenStore.FindRevokedAsync(session, ids), ct);
        return new Caller([.. caller.Tokens.ExceptBy(revoked, token => token.Id)]);
    }

    private static Caller WithoutCredentials(HttpRequest request) =>
        request.HttpContext.GetEndpoint()?.Metadata.GetMetadata<SignedByDefault>() is null
            ? Caller.Anonymous
            : throw OAuthSignature.Incomplete(
                "This needs OAuth or Hawk credentials, or 'Authorization: Bearer TOKEN'.");

    private static string? ReadSecret(string header)
    {
        if (header.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var credentials])
        {
            return null;
        }

        return scheme.ToLowerInvariant() switch
        {
            "bearer" => credentials,
            "basic" => ReadPassword(credentials),
            _ => null,
        };
    }

    private static string? ReadPassword(string credentials)
    {
        var decoded = new byte[credentials.Length];
        if (!Convert.TryFromBase64String(credentials, decoded, out var length))
        {
            return null;
        }

        return Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2) is [_, var password] ? password : null;
    }

    private static byte[] HashOf(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}
