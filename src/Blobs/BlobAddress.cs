using Logherd.Blobs.Storage;

namespace Logherd.Blobs;

/// <summary>What a blob's URL says. Ours end as Mozilla's do, in <c>/blobs/PROJECT/sha512/HASH</c>.</summary>
internal sealed record BlobAddress(string Project, string Hash)
{
    public string ToUrl(string publicAddress) => $"{publicAddress}/blobs/{Project}/sha512/{Hash}";

    /// <summary>
    /// Reads either of our two forms. The host plays no part: the hash alone says what the bytes are.
    /// </summary>
    public static BlobAddress? FromUrl(string url)
    {
        var path = url.Split('?', '#')[0];
        var address = path.Split('/') switch
        {
            [.., "projects", var project, "blobs", "sha512", var hash] => new BlobAddress(project, hash),
            [.., "blobs", var project, "sha512", var hash] => new BlobAddress(project, hash),
            _ => null,
        };
        return address is not null && Blob.IsHash(address.Hash) ? address : null;
    }
}
