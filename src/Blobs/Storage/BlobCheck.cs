using System.Security.Cryptography;
using Logherd.Blobs.Objects;
using ZstdSharp;

namespace Logherd.Blobs.Storage;

/// <summary>Reads a blob back from a store, to see that it is what its hash says.</summary>
internal static class BlobCheck
{
    /// <returns>What is wrong with its object, as the end of a sentence, or null.</returns>
    /// <exception cref="OutageException">The store is away, which says nothing about the object.</exception>
    public static async Task<string?> FindDamageAsync(IObjectStore objects, Blob blob, CancellationToken ct)
    {
        try
        {
            await using var content = new BlobStream(objects, new SeekTableCache(objects), blob, ct);
            if (Convert.ToHexStringLower(await SHA512.HashDataAsync(content, ct)) != blob.Hash)
            {
                return "does not match its hash";
            }

            return blob.IsCompressed && !await SeekTable.IsValidAsync(objects, blob, ct)
                ? "has a damaged seek table"
                : null;
        }
        catch (FileNotFoundException)
        {
            return "is missing";
        }
        catch (Exception fault) when (fault.GetBaseException() is ZstdException or EndOfStreamException)
        {
            return "is cut off or damaged";
        }
    }
}
