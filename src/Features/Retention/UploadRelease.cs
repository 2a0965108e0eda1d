using Logherd.Blobs;
using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Retention;

/// <summary>
/// Takes from a project the uploads that it no longer needs. One goes when nothing that stays names it, it is past the
/// grace period, and either a job had it or it is as old as the files that expire.
/// </summary>
internal sealed class UploadRelease(RetentionBatches batches, BlobStore blobs, RetentionReport report, CancellationToken ct)
{
    private const int UploadsInBatch = 100;

    private RetentionPlan Plan => batches.Plan;

    /// <summary>A job had it. One that was sent again long after is taken for a file without a job.</summary>
    private string WasUsed => $"""
        ({NamedBy("logs", NotSentSince("COALESCE(logs.parsed_at, logs.created_at)"))}
            OR {NamedBy("job_files", NotSentSince("job.updated_at"))})
        """;

    private Leftovers Unneeded => new(
        "uploads",
        "hash",
        $"""
        (uploaded_at < {Plan.QuietBefore}
            AND NOT {NamedBy("logs", Stays("logs", ExpiringKind.IsLog))}
            AND NOT {NamedBy("job_files", Stays("job_files", ExpiringKind.FileIsLog))}
            AND (uploaded_at < {Plan.LooseBefore} OR {WasUsed}))
        """);

    public async Task RunAsync()
    {
        if (Plan.BoundaryOf(ExpiringKind.Logs) is null && Plan.BoundaryOf(ExpiringKind.Files) is null)
        {
            return;
        }

        var mentioned = await FindListedInManifestsAsync()
            .Concat(PinnedLinks.FindHashesAsync(batches))
            .Select(StartOf)
            .ToHashSetAsync(cancellationToken: ct);
        await foreach (var hashes in batches.FindAsync(Unneeded, beforeAll: ""))
        {
            foreach (var batch in hashes.Where(hash => !mentioned.Contains(StartOf(hash))).Chunk(UploadsInBatch))
            {
                var sizes = await batches.RunAsync(session => ReleaseAsync(session, batch));
                report.Blobs += sizes.Count;
                report.Bytes += sizes.Sum();
            }
        }
    }

    /// <summary>Enough to tell hashes apart, in little memory. Two that agree in it only make a file stay.</summary>
    private static long StartOf(string hash) => Convert.ToInt64(hash[..16], fromBase: 16);

    /// <summary>Sending it again within the grace period is a client's retry, which must not keep a log for ever.</summary>
    private string NotSentSince(string time) => $"uploads.uploaded_at <= {time} + {Plan.Grace}";

    /// <summary>A job of another project counts if it links to the file here, and anyone may download that.</summary>
    private string NamedBy(string table, string condition)
    {
        var project = Plan.Project;
        var linksHere = project.IsPrivate ? "FALSE" : $"{table}.url LIKE '%/{project.Name}/%'";
        return $"""
            EXISTS (
                SELECT 1
                FROM {table}
                JOIN jobs AS job ON job.id = {table}.job_id
                JOIN pushes AS push ON push.id = job.push_id
                WHERE {BlobReferences.Names(table, "uploads.hash")}
                    AND (job.project_id + 0 = {project.Id} OR {linksHere}) AND {condition}
                {Probe.EachRow})
            """;
    }

    /// <summary>A dry run has marked nothing, so it has to ask whether the row would have been.</summary>
    private string Stays(string table, string isLog) => batches.IsDry
        ? $"""
            {table}.expired_at IS NULL
            AND NOT CASE WHEN {isLog} THEN {Plan.IsJobDue(ExpiringKind.Logs)} ELSE {Plan.IsJobDue(ExpiringKind.Files)} END
            """
        : $"{table}.expired_at IS NULL";

    private async Task<List<long>> ReleaseAsync(Session session, string[] found)
    {
        var select = $"""
            SELECT hash, (SELECT object_size FROM blobs WHERE blobs.hash = uploads.hash)
            FROM {batches.StillUnused(session, Unneeded)}
            """;
        var delete = $"DELETE FROM uploads WHERE project_id = @Id AND {session.In("hash", "@hashes")}";
        if (!batches.IsDry)
        {
            // An upload does not take the project's lock, but it shares this one.
            await session.LockAsync(LockKind.Blobs);
        }

        var uploads = await session.QueryAsync<(string Hash, long Size)>(select, new { keys = session.List(found) });
        if (!batches.IsDry)
        {
            var hashes = uploads.ConvertAll(upload => upload.Hash);
            await session.ExecuteAsync(delete, new { Plan.Project.Id, hashes = session.List(hashes) });
            await DroppedObjects.RemoveUnusedBlobsAsync(session, hashes);
        }

        return uploads.ConvertAll(upload => upload.Size);
    }

    /// <summary>The files of the manifests that stay, and that no worker has turned into a job's list of files.</summary>
    private async IAsyncEnumerable<string> FindListedInManifestsAsync()
    {
        const string isManifest = "logs.kind = 'manifest'";
        var isWaiting = NamedBy("logs", $"{isManifest} AND logs.parse_status || '' = 'pending'");
        var wasRead = NamedBy("logs", $"{isManifest} AND logs.parse_status || '' = 'parsed' AND {NotSentSince("logs.parsed_at")}");
        var unread = Unneeded with
        {
            Condition = $"({isWaiting} OR (name LIKE 'uploaded_files.%' AND NOT {wasRead} AND NOT {Unneeded.Condition}))",
        };
        await foreach (var manifest in batches.FindAsync(unread, beforeAll: "").SelectMany(hashes => hashes))
        {
            var addresses = (await ReadManifestAsync(manifest)).Select(file => BlobAddress.FromUrl(file.Url ?? ""));
            foreach (var address in addresses.OfType<BlobAddress>())
            {
                yield return address.Hash;
            }
        }
    }

    private async Task<List<JobFile>> ReadManifestAsync(string hash)
    {
        try
        {
            var manifest = await blobs.FindAsync(Plan.Project.Id, hash, ct);
            return manifest is null ? [] : await Manifests.ReadAsync(blobs, manifest, ct);
        }
        catch (Exception fault) when (fault is ProblemException or FileNotFoundException)
        {
            // It only has a manifest's name.
            return [];
        }
    }
}
