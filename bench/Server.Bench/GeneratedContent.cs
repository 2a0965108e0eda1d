using System.Security.Cryptography;

namespace Logherd.Server.Bench;

/// <summary>A request body of any size that is made as it is sent, and is the same each time.</summary>
internal sealed class GeneratedContent(Func<IEnumerable<ReadOnlyMemory<byte>>> generate) : HttpContent
{
    /// <summary>Bytes that do not compress.</summary>
    public static GeneratedContent Noise(long megabytes, int seed = 1)
    {
        var noise = new byte[1_000_000];
        new Random(seed).NextBytes(noise);
        return new GeneratedContent(() => Enumerable.Repeat<ReadOnlyMemory<byte>>(noise, (int)megabytes));
    }

    public string Sha512()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA512);
        foreach (var piece in generate())
        {
            hash.AppendData(piece.Span);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
    {
        foreach (var piece in generate())
        {
            await stream.WriteAsync(piece);
        }
    }

    protected override bool TryComputeLength(out long length)
    {
        length = 0;
        return false;
    }
}
