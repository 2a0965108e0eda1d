using System.Runtime.CompilerServices;
using Logherd.Blobs.Storage;

namespace Logherd.Features.Backups;

/// <summary>What a verification looked at, and how many problems it found.</summary>
internal sealed record VerifiedCounts(long Blobs, long Bytes, long Packs, long References, long Problems);

/// <summary>Checks every hash and reference, and changes nothing. Servers may go on working meanwhile.</summary>
/// <param name="storage">What to check.</param>
/// <param name="report">Is told each problem as it is found, one at a time.</param>
internal sealed class Verification(OpenStorage storage, Action<string> report)
{
    private const int BatchSize = 500;

    private readonly Lock _gate = new();
    private long _problems;
    private long _blobs;
    private long _bytes;

    public async Task<VerifiedCounts> RunAsync(CancellationToken ct)
    {
        var database = storage.Database;
        if (Migrations.Known.Except(await storage.RequireMigrationsAsync(ct)).Any())
        {
            throw new StartupException("The database is from an earlier release. Start 'logherd serve' once, which upgrades it.");
        }

        var damage = await database.ReadAsync(session => session.Maintenance.FindDamageAsync(), ct);
        damage.ForEach(problem => Report($"The database is damaged: {problem}"));
        var references = await database.ReadAsync(session => new ReferenceCheck(session, Report).RunAsync(), ct);
        var packs = await new ResultCheck(database, Report).RunAsync(ct);
        await OpenStorage.ForEachAsync(ListBlobsAsync(ct), CheckAsync, ct);
        return new VerifiedCounts(_blobs, _bytes, packs, references, _problems);
    }

    private void Report(string problem)
    {
        lock (_gate)
        {
            _problems++;
            report(problem);
        }
    }

    private async IAsyncEnumerable<Blob> ListBlobsAsync([EnumeratorCancellation] CancellationToken ct)
    {
        const string sql = $"SELECT {Blob.Columns} FROM blobs WHERE hash > @after ORDER BY hash LIMIT @BatchSize";
        var database = storage.Database;
        var after = "";
        while (await database.ReadAsync(session => session.QueryAsync<Blob>(sql, new { after, BatchSize }), ct) is [_, ..] blobs)
        {
            after = blobs[^1].Hash;
            foreach (var blob in blobs)
            {
                yield return blob;
            }
        }
    }

    private async ValueTask CheckAsync(Blob blob, CancellationToken ct)
    {
        const string findOwners = """
            SELECT COALESCE(COALESCE(uploads.name, 'a file') || ' of the project ' || projects.name, 'the plain copy of a log')
            FROM blobs
            LEFT JOIN uploads ON uploads.hash = blobs.hash
            LEFT JOIN projects ON projects.id = uploads.project_id
            WHERE blobs.hash = @Hash AND object_key = @ObjectKey
            """;
        Interlocked.Increment(ref _blobs);
        Interlocked.Add(ref _bytes, blob.Size);
        if (await BlobCheck.FindDamageAsync(storage.Objects, blob, ct) is not { } damage)
        {
            return;
        }

        // If the row has gone as well, retention took the blob since it was listed.
        var parameters = new { blob.Hash, blob.ObjectKey };
        if (await storage.Database.ReadAsync(session => session.QueryAsync<string>(findOwners, parameters), ct) is [_, ..] owners)
        {
            Report($"The object {blob.ObjectKey} {damage}. It holds {string.Join(" and ", owners)}.");
        }
    }
}
