namespace Logherd.Http.Signing;

/// <summary>What a signed request claims, and how its scheme computes each proof.</summary>
internal abstract class RequestSignature
{
    public abstract string TokenId { get; }

    /// <summary>Unix seconds, as sent.</summary>
    public abstract string Timestamp { get; }

    public abstract string Nonce { get; }

    /// <summary>In base64.</summary>
    public abstract string Signature { get; }

    /// <summary>In base64. The signature covers it.</summary>
    public abstract string BodyHash { get; }

    /// <summary>How far the timestamp may be from our clock, either way.</summary>
    public abstract int ToleranceSeconds { get; }

    public abstract byte[] Sign(SignedAddress address, string secret);

    public abstract byte[] Hash(byte[] body);

    /// <summary>The refusal of a token that is unknown, or is another project's.</summary>
    public abstract ProblemException WrongToken(string detail);

    /// <summary>The refusal of a wrong signature, body, time or nonce.</summary>
    public abstract ProblemException WrongProof(string detail);
}
