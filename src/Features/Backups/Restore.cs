using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;
using Logherd.Features.Search;

namespace Logherd.Features.Backups;

/// <summary>
/// Fills empty storage from a backup of this release or an earlier one. The rows go into the schema that they came from,
/// and the later migrations follow, all in one transaction. So a restore that is cut short can simply be run again.
/// </summary>
internal sealed class Restore(BackupFolder folder, OpenStorage storage)
{
    public async Task<BackupContents> RunAsync(CancellationToken ct)
    {
        var contents = folder.ReadContents();
        Migrations.RefuseUnknown(contents.Migrations, "The backup");
        var tables = BackupFolder.TablesOf(contents.Migrations);
        await CheckTablesAsync(contents, tables, ct);

        using var folderLock = DataFolder.Open(storage.DataFolder, isExclusive: storage.SqlitePath is not null);
        await storage.Database.ReadAsync(session => RequireEmptyAsync(session, contents), ct);
        await OpenStorage.ForEachAsync(IntactBlobs(contents, ct), CheckObjectAsync, ct);

        await storage.Database.MigrateAsync(contents.Migrations, ct);
        await CopyObjectsAsync(contents, ct);
        await storage.Database.WriteAsync(session => LoadAsync(session, contents, tables, ct), ct);
        await storage.Database.ShrinkAsync(ct);
        FirstAdminToken.CopyIfThere(folder.AdminTokenPath, storage.AdminTokenPath);
        return contents;
    }

    /// <summary>Tables without rows are let through, since a restore that was cut short leaves them.</summary>
    private static async Task<bool> RequireEmptyAsync(Session session, BackupContents contents)
    {
        const string sql = """
            SELECT EXISTS (SELECT 1 FROM projects) OR EXISTS (SELECT 1 FROM tokens) OR EXISTS (SELECT 1 FROM dead_letters)
            """;
        var applied = await Migrations.ReadAppliedAsync(session);
        var isEmpty = applied.Count == 0 || (!applied.Except(contents.Migrations).Any() && !await session.FindAsync<bool>(sql));
        return isEmpty
            ? true
            : throw new StartupException("The database is not empty. Restore into a new data folder or PostgreSQL database.");
    }

    private async Task CheckTablesAsync(BackupContents contents, List<SchemaTable> tables, CancellationToken ct)
    {
        var listed = contents.Tables.Select(table => table?.Name);
        if (tables.Count == 0 || !listed.Order().SequenceEqual(tables.Select(table => table.Name).Order()))
        {
            throw folder.Damaged("its tables are not those of its migrations");
        }

        foreach (var (name, _, _, sha256) in contents.Tables)
        {
            if (!File.Exists(folder.PathOf(name)))
            {
                throw folder.Damaged($"the table {name} is missing");
            }

            if (await folder.HashAsync(name, ct) != sha256)
            {
                throw folder.Damaged($"the table {name} does not match its hash");
            }
        }
    }

    private IAsyncEnumerable<Blob> IntactBlobs(BackupContents contents, CancellationToken ct)
    {
        var lost = contents.LostObjects.ToHashSet();
        return folder.ReadBlobsAsync(ct).Where(blob => !lost.Contains(blob.ObjectKey));
    }

    private async ValueTask CheckObjectAsync(Blob blob, CancellationToken ct)
    {
        var damage = Blob.IsObjectKey(blob.ObjectKey) ? await BlobCheck.FindDamageAsync(folder.Objects, blob, ct) : "has a bad key";
        if (damage is not null)
        {
            throw folder.Damaged($"the object {blob.ObjectKey} {damage}");
        }
    }

    private async Task CopyObjectsAsync(BackupContents contents, CancellationToken ct)
    {
        var spool = Directory.CreateDirectory(storage.BlobOptions.SpoolFolder).FullName;

        // The store may be another database's too, whose retention must stop before this one counts on any object.
        await new ObjectCollector(storage.Database, storage.Objects, storage.BlobOptions).ClaimStoreAsync(ct);

        // An empty object is never read, so its check passes where a tool that copied the backup has left it out.
        await OpenStorage.ForEachAsync(IntactBlobs(contents, ct).Where(blob => blob.ObjectSize > 0), CopyAsync, ct);

        async ValueTask CopyAsync(Blob blob, CancellationToken stop) =>
            await OpenStorage.CopyAsync(folder.Objects, storage.Objects, blob.ObjectKey, spool, stop);
    }

    private async Task LoadAsync(Session session, BackupContents contents, List<SchemaTable> tables, CancellationToken ct)
    {
        // A server that starts meanwhile waits here, and one that has started since the first look is noticed.
        await session.LockAsync(LockKind.Migrations);
        await RequireEmptyAsync(session, contents);
        foreach (var table in tables)
        {
            await LoadTableAsync(session, table, contents.Tables.Single(listed => listed.Name == table.Name), ct);
        }

        await Migrations.ApplyInTransactionAsync(session, Migrations.Known);
        await SearchWriter.BuildIndexAsync(session);
    }

    private async Task LoadTableAsync(Session session, SchemaTable table, BackupTable listed, CancellationToken ct)
    {
        // A migration may have put rows in it, which the backup has too.
        await session.ExecuteAsync($"DELETE FROM {table.Name}");
        var rows = await TableFile.LoadAsync(session, table, folder.PathOf(table.Name), ct);

        // No hash covers these two figures, and a counter that is too low would hand out ids that are taken.
        var highestId = table.IdentityColumn is { } id
            ? await session.FindAsync<long>($"SELECT COALESCE(MAX({id}), 0) FROM {table.Name}")
            : 0;
        if (rows != listed.Rows || highestId > listed.LastId)
        {
            throw folder.Damaged($"backup.json does not agree with the table {table.Name}");
        }

        await session.Maintenance.FinishLoadAsync(table, listed.LastId);
    }
}
