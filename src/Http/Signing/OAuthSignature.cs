using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.WebUtilities;

namespace Logherd.Http.Signing;

/// <summary>Two-legged OAuth 1.0 (RFC 5849) with a body hash, all in the query string.</summary>
[SuppressMessage("Security", "CA5350", Justification = "The clients can sign only with SHA-1.")]
internal sealed class OAuthSignature : RequestSignature
{
    private const string SignatureParameter = "oauth_signature";

    private readonly HttpRequest _request;

    public OAuthSignature(HttpRequest request)
    {
        _request = request;
        TokenId = Required("oauth_consumer_key");
        Signature = Required(SignatureParameter);
        BodyHash = Required("oauth_body_hash");
        Timestamp = Required("oauth_timestamp");
        Nonce = Required("oauth_nonce");
        if (Required("oauth_signature_method") != "HMAC-SHA1")
        {
            throw Incomplete("'oauth_signature_method' must be HMAC-SHA1.");
        }

        var user = request.Query["user"].ToString();
        if (user != "" && request.RouteValues["project"] is string project && user != project)
        {
            throw WrongToken($"The request was signed for the project '{user}', not for '{project}'.");
        }
    }

    public override string TokenId { get; }

    public override string Timestamp { get; }

    public override string Nonce { get; }

    public override string Signature { get; }

    public override string BodyHash { get; }

    public override int ToleranceSeconds => 300;

    public static bool IsIn(HttpRequest request) =>
        request.QueryString.Value?.Contains("oauth_", StringComparison.Ordinal) == true
        && request.Query.Keys.Any(name => name.StartsWith("oauth_", StringComparison.Ordinal));

    public static ProblemException Incomplete(string detail) =>
        Refusal(StatusCodes.Status401Unauthorized, "invalid_request", detail);

    public override byte[] Sign(SignedAddress address, string secret)
    {
        string[] parts = [_request.Method, address.UrlWithoutQuery, SignedParameters()];
        var baseString = string.Join('&', parts.Select(Uri.EscapeDataString));
        var key = Uri.EscapeDataString(secret) + "&";
        return HMACSHA1.HashData(Encoding.UTF8.GetBytes(key), Encoding.UTF8.GetBytes(baseString));
    }

    public override byte[] Hash(byte[] body) => SHA1.HashData(body);

    public override ProblemException WrongToken(string detail) =>
        Refusal(StatusCodes.Status403Forbidden, "access_denied", detail);

    public override ProblemException WrongProof(string detail) =>
        Refusal(StatusCodes.Status403Forbidden, "invalid_client", detail);

    private static ProblemException Refusal(int status, string code, string detail) =>
        new(status, detail) { Extensions = { ["response"] = code } };

    private string Required(string name) =>
        _request.Query[name] is [{ Length: > 0 } value] ? value : throw Incomplete($"'{name}' is required, once.");

    private string SignedParameters()
    {
        var parameters = new List<(string Name, string Value)>();
        foreach (var pair in new QueryStringEnumerable(_request.QueryString.Value))
        {
            parameters.Add(
                (Uri.EscapeDataString(pair.DecodeName().Span), Uri.EscapeDataString(pair.DecodeValue().Span)));
        }

        var sorted = parameters
            .Where(parameter => parameter.Name != SignatureParameter)
            .OrderBy(parameter => parameter.Name, StringComparer.Ordinal)
            .ThenBy(parameter => parameter.Value, StringComparer.Ordinal);
        return string.Join('&', sorted.Select(parameter => $"{parameter.Name}={parameter.Value}"));
    }
}
