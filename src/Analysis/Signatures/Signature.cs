using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Logherd.Analysis.Signatures;

/// <summary>How much a message says about its cause. The numbers are stored.</summary>
internal enum SignatureKind
{
    Specific = 0,

    /// <summary>Says only that something failed, as "exit code 1" does. Unrelated faults share it.</summary>
    Generic = 1,

    /// <summary>Another host could not be reached. An outage can cause that, and so can a change to the code.</summary>
    Network = 2,

    /// <summary>The machine that ran the job failed.</summary>
    Infrastructure = 3,
}

/// <summary>Identifies the failures whose messages are equal once what varies is masked.</summary>
internal readonly record struct Signature(long Hash, SignatureKind Kind)
{
    /// <summary>The hash as it is stored and shown: 16 hex digits.</summary>
    public string Id => Hash.ToString("x16", CultureInfo.InvariantCulture);

    public static Signature Parse(string id, long kind) =>
        new(long.Parse(id, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture), (SignatureKind)kind);
}

/// <summary>A message with what varies masked, and its signature.</summary>
internal sealed record MaskedMessage(string Text, Signature Signature);

internal static class SignatureMasking
{
    /// <summary>
    /// Raise this with any change that gives some message another text or kind. Signatures of different versions
    /// cannot be compared, so stored ones then have to be computed again.
    /// </summary>
    public const int Version = 1;

    /// <summary>Masks a failure's message. Its status, such as TIMEOUT, stands in where there is no message.</summary>
    public static MaskedMessage Of(string? message, string? status = null)
    {
        var text = MessageMasker.Mask(message);
        if (text.Length == 0)
        {
            return Sign(MessageMasker.Mask(status), SignatureKind.Generic);
        }

        return Sign(text, MessageKinds.Classify(text));
    }

    /// <summary>
    /// Signs a job that failed outside any test by the first of its cause lines that says something.
    /// Later errors tend to follow from the first, and to vary with the order of a parallel build.
    /// </summary>
    public static MaskedMessage OfCauses(IEnumerable<string> lines)
    {
        MaskedMessage? first = null;
        foreach (var line in lines)
        {
            var masked = Of(line);
            if (masked.Signature.Kind != SignatureKind.Generic)
            {
                return masked;
            }

            first ??= masked;
        }

        return first ?? Of(null);
    }

    private static MaskedMessage Sign(string text, SignatureKind kind)
    {
        Span<byte> digest = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Encoding.UTF8.GetBytes(text), digest);
        return new MaskedMessage(text, new Signature(BinaryPrimitives.ReadInt64BigEndian(digest), kind));
    }
}
