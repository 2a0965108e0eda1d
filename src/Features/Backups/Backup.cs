using System.Collections.Concurrent;
using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;

namespace Logherd.Features.Backups;

/// <summary>Copies one moment of a database, and the objects that it names, while servers go on using both.</summary>
internal sealed class Backup(OpenStorage storage, BackupFolder folder)
{
    /// <summary>Called when the tables are written and the objects are next.</summary>
    public Func<Task> OnTablesWritten { get; init; } = () => Task.CompletedTask;

    public async Task<BackupContents> WriteAsync(CancellationToken ct)
    {
        await storage.RequireMigrationsAsync(ct);
        if (Directory.Exists(folder.Root) && Directory.EnumerateFileSystemEntries(folder.Root).Any())
        {
            throw new StartupException($"The folder {folder.Root} is not empty. Each backup needs a new one.");
        }

        folder.Create();

        // The hold comes before the snapshot, so whatever that names is still in the store.
        await using var hold = await ObjectHold.TakeAsync(storage.Database, ct);
        try
        {
            var contents = await storage.Database.ReadSnapshotAsync(session => WriteTablesAsync(session, hold.Ended), hold.Ended);
            await OnTablesWritten();
            contents.LostObjects.AddRange(await CopyObjectsAsync(hold.Ended));
            FirstAdminToken.CopyIfThere(storage.AdminTokenPath, folder.AdminTokenPath);
            folder.Finish(contents);
            return contents;
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            throw new StartupException(
                "The backup lost its hold on the blobs, because it could not reach the database for too long.");
        }
    }

    private async Task<BackupContents> WriteTablesAsync(Session session, CancellationToken ct)
    {
        var migrations = await Migrations.ReadAppliedAsync(session);
        var tables = new List<BackupTable>();
        foreach (var table in BackupFolder.TablesOf(migrations))
        {
            var rows = await TableFile.WriteAsync(session, table, folder.PathOf(table.Name), ct);
            var lastId = await session.Maintenance.LastIdAsync(table);
            tables.Add(new BackupTable(table.Name, rows, lastId, await folder.HashAsync(table.Name, ct)));
        }

        return new BackupContents
        {
            Format = BackupContents.LatestFormat,
            CreatedAt = StoredTime.Format(session.Now),
            Migrations = migrations,
            Tables = tables,
            LostObjects = [],
        };
    }

    /// <summary>One bad object must not stand between the operator and a backup of all the rest.</summary>
    /// <returns>The keys of the bad ones.</returns>
    private async Task<IEnumerable<string>> CopyObjectsAsync(CancellationToken ct)
    {
        var lost = new ConcurrentBag<string>();
        await OpenStorage.ForEachAsync(folder.ReadBlobsAsync(ct), CopyAsync, ct);
        return lost.Distinct().Order(StringComparer.Ordinal);

        async ValueTask CopyAsync(Blob blob, CancellationToken stop)
        {
            try
            {
                if (!File.Exists(folder.Objects.PathOf(blob.ObjectKey)))
                {
                    await OpenStorage.CopyAsync(storage.Objects, folder.Objects, blob.ObjectKey, folder.BlobsFolder, stop);
                }
            }
            catch (FileNotFoundException)
            {
                // The check finds it missing.
            }

            if (await BlobCheck.FindDamageAsync(folder.Objects, blob, stop) is not null)
            {
                lost.Add(blob.ObjectKey);
            }
        }
    }
}
