using Logherd.Blobs;
using Logherd.Blobs.Storage;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Live;

/// <summary>Turns the log of a step that has ended into a blob. Its chunks go in the transaction that shows the blob.</summary>
internal sealed class StepSealer(Database database, BlobStore blobs, BlobSpool spool)
{
    /// <returns>Null if it is a blob already.</returns>
    public async Task<Blob?> SealAsync(LeasedLog log, CancellationToken ct)
    {
        if (await database.ReadAsync(session => LiveText.FindAsync(session, log.ProjectId, log.Id), ct) is not { } live)
        {
            return null;
        }

        await using var text = live.Open(database, blobs, ct);
        using var staged = await spool.StageAsync(text, live.Size, ct);
        var blob = await blobs.PutObjectAsync(staged, ct);
        await database.WriteAsync(session => SaveAsync(session, log, blob, live.Size), ct);
        return blob;
    }

    private static async Task SaveAsync(Session session, LeasedLog log, Blob blob, long size)
    {
        const string findAddress =
            "SELECT address FROM steps JOIN logs ON logs.id = log_id WHERE log_id = @Id AND lease = @Lease";
        const string seal = """
            UPDATE logs SET blob_hash = @Hash, url = @url WHERE id = @Id;
            UPDATE steps SET sealed_size = size WHERE log_id = @Id;
            DELETE FROM step_chunks WHERE log_id = @Id
            """;
        var project = await Project.LockAsync(session, log.Project);
        if (await session.FindAsync<string>(findAddress, new { log.Id, log.Lease }) is not { } address)
        {
            // The step has resumed, or the log is another worker's now.
            return;
        }

        if (blob.Size != size)
        {
            throw new FileNotFoundException($"Only {blob.Size} of the log's {size} bytes are stored.");
        }

        await BlobStore.RecordAsync(session, project, blob, $"{log.Name}.log", isGzipEncoded: false);
        var url = new BlobAddress(project.Name, blob.Hash).ToUrl(address);
        await session.ExecuteAsync(seal, new { log.Id, blob.Hash, url });
    }
}
