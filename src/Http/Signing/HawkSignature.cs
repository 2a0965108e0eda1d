using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Logherd.Http.Signing;

/// <summary>Hawk 1 with SHA-256, in the Authorization header.</summary>
internal sealed partial class HawkSignature : RequestSignature
{
    private readonly HttpRequest _request;
    private readonly Dictionary<string, string> _attributes = [];

    public HawkSignature(HttpRequest request)
    {
        _request = request;
        foreach (Match attribute in Attribute().Matches(request.Headers.Authorization.ToString()))
        {
            if (!_attributes.TryAdd(attribute.Groups[1].Value, attribute.Groups[2].Value))
            {
                throw WrongProof($"The Hawk header has '{attribute.Groups[1].Value}' more than once.");
            }
        }

        TokenId = Required("id");
        Timestamp = Required("ts");
        Nonce = Required("nonce");
        Signature = Required("mac");
        BodyHash = Required("hash");
    }

    public override string TokenId { get; }

    public override string Timestamp { get; }

    public override string Nonce { get; }

    public override string Signature { get; }

    public override string BodyHash { get; }

    public override int ToleranceSeconds => 60;

    public static bool IsIn(HttpRequest request) =>
        request.Headers.Authorization.ToString().StartsWith("Hawk ", StringComparison.OrdinalIgnoreCase);

    public override byte[] Sign(SignedAddress address, string secret)
    {
        var host = address.Host.Trim('[', ']').ToLowerInvariant();
        string[] lines =
        [
            "hawk.1.header", Timestamp, Nonce, _request.Method, address.Target, host, $"{address.Port}", BodyHash,
            _attributes.GetValueOrDefault("ext", ""),
        ];
        var normalized = string.Join('\n', lines) + "\n";
        return HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes(normalized));
    }

    public override byte[] Hash(byte[] body)
    {
        var mediaType = (_request.ContentType ?? "").Split(';')[0].Trim().ToLowerInvariant();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"hawk.1.payload\n{mediaType}\n"));
        hash.AppendData(body);
        hash.AppendData("\n"u8);
        return hash.GetHashAndReset();
    }

    public override ProblemException WrongToken(string detail) => WrongProof(detail);

    public override ProblemException WrongProof(string detail) => new(StatusCodes.Status401Unauthorized, detail);

    [GeneratedRegex(@"\b([a-z]{1,10})=""([^""]*)""")]
    private static partial Regex Attribute();

    private string Required(string name) => _attributes.GetValueOrDefault(name) is { Length: > 0 } value
        ? value
        : throw WrongProof($"The Hawk header lacks '{name}'.");
}
