using System.IO.Compression;
using Logherd.Blobs.Storage;

namespace Logherd.Ingest.Jobs;

internal static class Manifests
{
    /// <summary>The files that a stored manifest lists.</summary>
    /// <exception cref="ProblemException">It is no manifest.</exception>
    public static async Task<List<JobFile>> ReadAsync(BlobStore blobs, Blob blob, CancellationToken ct)
    {
        try
        {
            await using var content = blobs.Open(blob, ct);
            await using var plain = blob.Prefix.Length > 0 ? new GZipStream(content, CompressionMode.Decompress) : content;
            var json = await RequestBody.ReadAllAsync(plain, RequestBody.MaxJsonBytes, "The manifest", ct);
            return JobAttachments.ReadManifest(JsonInput.Parse(json, "The manifest") with { Path = "manifest" });
        }
        catch (InvalidDataException)
        {
            throw ProblemException.BadRequest("The manifest's gzip is damaged.");
        }
    }
}
