using Logherd.Blobs;
using Logherd.Blobs.Routes;
using Logherd.Blobs.Storage;
using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Live;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Parsing;

/// <summary>
/// Gets a log as a blob of its job's project. A log from elsewhere is stored first, so that it can be shown and
/// parsed again after its host has dropped it.
/// </summary>
internal sealed class LogSource(
    Database database,
    BlobStore blobs,
    LogDownloader downloader,
    BuildFetcher builds,
    StepSealer sealer,
    PublicAddress address)
{
    public async Task<Blob> GetAsync(LeasedLog log, CancellationToken ct)
    {
        if (log.Kind == LogKinds.Step && await sealer.SealAsync(log, ct) is { } stepLog)
        {
            return stepLog;
        }

        var own = log.BlobHash is { } hash ? await blobs.FindAsync(log.ProjectId, hash, ct) : null;
        if (log.Kind == LogKinds.Buildbot && (own is null || !log.WasParsed))
        {
            return await builds.FetchAsync(log, own, ct);
        }

        if (own is not null)
        {
            return own;
        }

        var url = log.Url ?? throw new FetchException("The log has no address yet.") { IsTransient = true };
        var blob = await FindInPublicProjectAsync(url, ct) ?? await DownloadAsync(url, ct);
        await database.WriteAsync(session => KeepAsync(session, log, blob), ct);
        return blob;
    }

    private static async Task KeepAsync(Session session, LeasedLog log, Blob blob)
    {
        var project = await Project.LockAsync(session, log.Project);
        var isGzipEncoded = blob.Prefix.Length > 0 && BlobDownload.ExtensionOf(log.Name) != "gz";
        await BlobStore.RecordAsync(session, project, blob, log.Name, isGzipEncoded);
        await session.ExecuteAsync("UPDATE logs SET blob_hash = @Hash WHERE id = @Id", new { blob.Hash, log.Id });
    }

    /// <summary>Blobber's branch is not always the job's tree. What anyone may download, any job may name.</summary>
    private async Task<Blob?> FindInPublicProjectAsync(string url, CancellationToken ct)
    {
        if (BlobAddress.FromUrl(url) is not { } named)
        {
            return null;
        }

        var project = await database.ReadAsync(session => Project.FindAsync(session, named.Project), ct);
        var blob = project is { IsPrivate: false } ? await blobs.FindAsync(project.Id, named.Hash, ct) : null;
        if (blob is null && Uri.TryCreate(url, UriKind.Absolute, out var parsed) && address.IsOurs(parsed))
        {
            throw new FetchException("No blob with this hash was uploaded to this project or to a public one.");
        }

        return blob;
    }

    private async Task<Blob> DownloadAsync(string url, CancellationToken ct)
    {
        using var staged = await downloader.DownloadAsync(url, ct);
        return await blobs.PutObjectAsync(staged, ct);
    }
}
