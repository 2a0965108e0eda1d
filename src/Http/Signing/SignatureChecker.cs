using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Logherd.Http.Access;
using Logherd.Http.Tokens;

namespace Logherd.Http.Signing;

/// <summary>Checks that a signed request is genuine, whole, recent and not a replay.</summary>
/// <param name="database">Holds the secrets and the nonces, so that all processes agree.</param>
/// <param name="publicUrl">The <c>--public-url</c> setting.</param>
internal sealed class SignatureChecker(Database database, Uri? publicUrl)
{
    /// <summary>A nonce outlives its timestamp by this much, since the clocks of our processes may differ.</summary>
    private const int ClockMarginSeconds = 300;

    public async Task<Caller> CheckAsync(HttpRequest request, RequestSignature signed)
    {
        var ct = request.HttpContext.RequestAborted;
        var found = await database.ReadAsync(session => TokenStore.FindSigningAsync(session, signed.TokenId), ct);
        var (token, secret) = found
            ?? throw signed.WrongToken($"No signing token has the id '{signed.TokenId}', or it has been revoked.");
        CheckSignature(request, signed, secret);
        CheckProject(request, signed, token);
        CheckClock(signed);

        // Only now is the body worth holding in memory. A sender can take long over it, so the clock is read again.
        await CheckBodyAsync(request, signed);
        var timestamp = CheckClock(signed);
        if (!await database.WriteAsync(session => UseNonceAsync(session, signed, timestamp), ct))
        {
            throw signed.WrongProof("This nonce has been used already. Sign the request again.");
        }

        return new Caller([token]);
    }

    private static bool Matches(string base64, byte[] expected) => CryptographicOperations.FixedTimeEquals(
        Encoding.UTF8.GetBytes(base64), Encoding.UTF8.GetBytes(Convert.ToBase64String(expected)));

    /// <summary>Reading is left to the route's rule, as any token may read a public project.</summary>
    private static void CheckProject(HttpRequest request, RequestSignature signed, Token token)
    {
        var isWrite = !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method);
        if (isWrite && signed is OAuthSignature && request.RouteValues["project"] is string project
            && !token.Allows(Role.Write, project))
        {
            throw signed.WrongToken($"The key '{token.Id}' may not write to the project '{project}'.");
        }
    }

    private static async Task CheckBodyAsync(HttpRequest request, RequestSignature signed)
    {
        request.LimitBody(RequestBody.MaxJsonBytes);
        var ct = request.HttpContext.RequestAborted;
        var body = await RequestBody.ReadAllAsync(request.Body, RequestBody.MaxJsonBytes, "A signed body", ct);
        if (!Matches(signed.BodyHash, signed.Hash(body)))
        {
            throw signed.WrongProof("The body is not the one that was signed.");
        }

        request.Body = new MemoryStream(body, writable: false);
    }

    private static async Task<bool> UseNonceAsync(Session session, RequestSignature signed, long timestamp)
    {
        const string insert = """
            INSERT INTO nonces (identity, expires_at)
            VALUES (@identity, @expiresAt)
            ON CONFLICT DO NOTHING
            """;
        var prune = $"""
            DELETE FROM nonces
            WHERE identity IN (SELECT identity FROM nonces WHERE expires_at < @Now LIMIT 100 {session.SkipLocked})
            """;
        await session.ExecuteAsync(prune, new { session.Now });
        var identity = StoredText.Identity(signed.TokenId, signed.Timestamp, signed.Nonce);
        var expiresAt = (timestamp + signed.ToleranceSeconds + ClockMarginSeconds) * 1000;
        return await session.ExecuteAsync(insert, new { identity, expiresAt }) == 1;
    }

    private void CheckSignature(HttpRequest request, RequestSignature signed, string secret)
    {
        var addresses = SignedAddress.Candidates(request, publicUrl);
        if (!addresses.Exists(address => Matches(signed.Signature, signed.Sign(address, secret))))
        {
            throw signed.WrongProof(
                $"The signature is wrong for {addresses[0].UrlWithoutQuery}. Check the secret and, if that is not "
                + "the address that the client uses, the server's --public-url.");
        }
    }

    private long CheckClock(RequestSignature signed)
    {
        var now = database.Clock.GetUtcNow().ToUnixTimeSeconds();
        var isNumber = long.TryParse(
            signed.Timestamp, NumberStyles.None, CultureInfo.InvariantCulture, out var timestamp);
        return isNumber && Math.Abs(timestamp - now) <= signed.ToleranceSeconds
            ? timestamp
            : throw signed.WrongProof(
                $"The timestamp {signed.Timestamp} is not within {signed.ToleranceSeconds} seconds "
                + $"of the server's clock, {now}.");
    }
}
