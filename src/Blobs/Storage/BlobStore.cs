using Logherd.Blobs.Garbage;
using Logherd.Blobs.Objects;

namespace Logherd.Blobs.Storage;

/// <summary>Content-addressed storage. An object is stored first; the rows that make it visible come last.</summary>
internal sealed class BlobStore(Database database, IObjectStore objects)
{
    private readonly SeekTableCache _seekTables = new(objects);

    /// <summary>Stores a blob for a project.</summary>
    public Task SaveAsync(string project, StagedBlob staged, string? name, bool isGzipEncoded, CancellationToken ct)
    {
        return StoreAsync(staged, RecordInProjectAsync, ct);

        async Task<Blob> RecordInProjectAsync(Session session, Blob blob)
        {
            await RecordAsync(session, await Project.FindOrCreateAsync(session, project), blob, name, isGzipEncoded);
            return blob;
        }
    }

    /// <summary>
    /// Stores the object, and runs the transaction that records its blob. If the equal content that it counted on is
    /// dropped in between, it does both again.
    /// </summary>
    public async Task<T> StoreAsync<T>(StagedBlob staged, Func<Session, Blob, Task<T>> record, CancellationToken ct)
    {
        while (true)
        {
            var blob = await PutObjectAsync(staged, ct);
            try
            {
                return await database.WriteAsync(session => record(session, blob), ct);
            }
            catch (OutageException outage) when (outage.InnerException is ObjectDroppedException && File.Exists(staged.Path))
            {
                // The next round finds the key dropped, and takes another.
            }
        }
    }

    /// <summary>
    /// Stores the object unless equal content is there. Nobody can see it until <see cref="RecordAsync"/>.
    /// </summary>
    public async Task<Blob> PutObjectAsync(StagedBlob staged, CancellationToken ct)
    {
        var (key, storedSize) = await database.ReadAsync(session => ChooseObjectAsync(session, staged.Blob), ct);
        if (storedSize is null || (storedSize == staged.Blob.ObjectSize && await IsLostAsync(key, ct)))
        {
            await objects.PutAsync(key, staged.Path, ct);
        }

        return staged.Blob with { ObjectKey = key, ObjectSize = storedSize ?? staged.Blob.ObjectSize };
    }

    /// <summary>
    /// Makes a stored blob visible in a project. As in blobber, the latest name for the bytes stands.
    /// </summary>
    public static async Task RecordAsync(Session session, Project project, Blob blob, string? name, bool isGzipEncoded)
    {
        const string insertUpload = """
            INSERT INTO uploads (project_id, hash, name, is_gzip_encoded, uploaded_at)
            VALUES (@Id, @Hash, @name, @isGzipEncoded, @Now)
            ON CONFLICT (hash, project_id) DO UPDATE
            SET name = COALESCE(excluded.name, uploads.name),
                is_gzip_encoded =
                    CASE WHEN excluded.name IS NULL THEN uploads.is_gzip_encoded ELSE excluded.is_gzip_encoded END,
                uploaded_at = excluded.uploaded_at
            """;
        await RecordWithoutUploadAsync(session, blob);
        await session.ExecuteAsync(insertUpload, new { project.Id, blob.Hash, name, isGzipEncoded, session.Now });
    }

    /// <summary>For a blob that the server made for its own use. No project can download it.</summary>
    public static async Task RecordWithoutUploadAsync(Session session, Blob blob)
    {
        const string sql = """
            INSERT INTO blobs (hash, size, prefix, object_key, object_size, created_at)
            VALUES (@Hash, @Size, @Prefix, @ObjectKey, @ObjectSize, @Now)
            ON CONFLICT (hash) DO NOTHING
            """;
        await DroppedObjects.RefuseAsync(session, blob.ObjectKey);
        await session.ExecuteAsync(
            sql, new { blob.Hash, blob.Size, blob.Prefix, blob.ObjectKey, blob.ObjectSize, session.Now });
    }

    /// <summary>
    /// It checks no project, so the hash must be one that the server recorded, never one that was sent.
    /// </summary>
    public async Task<Blob> GetWithoutUploadAsync(string hash, CancellationToken ct)
    {
        const string sql = $"SELECT {Blob.Columns} FROM blobs WHERE hash = @hash";
        return await database.ReadAsync(session => session.FindAsync<Blob>(sql, new { hash }), ct)
            ?? throw new ExpiredException("The file has");
    }

    public Task<Upload?> FindAsync(long projectId, string hash, CancellationToken ct)
    {
        const string sql = """
            SELECT blobs.hash, size, prefix, object_key, object_size, name, is_gzip_encoded
            FROM uploads
            JOIN blobs ON blobs.hash = uploads.hash
            WHERE uploads.hash = @hash AND project_id = @projectId
            """;
        return database.ReadAsync(session => session.FindAsync<Upload>(sql, new { projectId, hash }), ct);
    }

    /// <summary>Whether a job of the project had the blob, until retention took it.</summary>
    public Task<bool> HasExpiredAsync(long projectId, string hash, CancellationToken ct)
    {
        var sql = $"SELECT {ExpiredIn("logs")} OR {ExpiredIn("job_files")}";
        return database.ReadAsync(session => session.FindAsync<bool>(sql, new { projectId, hash }), ct);

        static string ExpiredIn(string table) => $"""
            EXISTS (
                SELECT 1
                FROM {table} JOIN jobs ON jobs.id = {table}.job_id
                WHERE {BlobReferences.Names(table, "@hash")} AND jobs.project_id + 0 = @projectId AND expired_at IS NOT NULL)
            """;
    }

    /// <summary>Counts uploads as sent just now, so that retention spares them until a job has named them.</summary>
    /// <returns>Those of the hashes that the project has.</returns>
    public static async Task<HashSet<string>> RenewAsync(Session session, Project project, IEnumerable<string> hashes)
    {
        var sql = $"""
            UPDATE uploads
            SET uploaded_at = @Now
            WHERE project_id = @Id AND {session.In("hash", "@hashes")}
            RETURNING hash
            """;
        await session.LockSharedAsync(LockKind.Blobs);
        return [.. await session.QueryAsync<string>(sql, new { project.Id, session.Now, hashes = session.List(hashes) })];
    }

    /// <summary>A client that is told that a file is here does not send it, and names it in a job a little later.</summary>
    public async Task RenewIfAtRiskAsync(Project project, string hash, CancellationToken ct)
    {
        const string sql = """
            SELECT COUNT(*) > 0
            FROM retention_policies JOIN uploads ON uploads.project_id = retention_policies.project_id
            WHERE uploads.project_id = @Id AND hash = @hash AND due_at IS NOT NULL
            """;
        if (await database.ReadAsync(session => session.FindAsync<bool>(sql, new { project.Id, hash }), ct))
        {
            await database.WriteAsync(session => RenewAsync(session, project, [hash]), ct);
        }
    }

    /// <summary>Those of the hashes that were uploaded to the project.</summary>
    public static async Task<HashSet<string>> FindHashesAsync(
        Session session,
        string project,
        IEnumerable<string> hashes)
    {
        var sql = $"""
            SELECT hash
            FROM uploads
            JOIN projects ON projects.id = uploads.project_id
            WHERE projects.name = @project AND {session.In("hash", "@hashes")}
            """;
        return [.. await session.QueryAsync<string>(sql, new { project, hashes = session.List(hashes) })];
    }

    /// <summary>A seekable stream of the bytes as they were sent.</summary>
    public Stream Open(Blob blob, CancellationToken ct) => new BlobStream(objects, _seekTables, blob, ct)
    {
        WasDroppedAsync = () => database.ReadAsync(session => DroppedObjects.ContainsAsync(session, blob.ObjectKey), ct),
    };

    /// <summary>Gone from the store though nothing dropped it, as after a restore from a backup that lacked it.</summary>
    private async Task<bool> IsLostAsync(string key, CancellationToken ct) =>
        !await objects.ExistsAsync(key, ct) && !await database.ReadAsync(session => DroppedObjects.ContainsAsync(session, key), ct);

    /// <returns>The object's size too, if it is stored already.</returns>
    private static async Task<(string Key, long? StoredSize)> ChooseObjectAsync(Session session, Blob blob)
    {
        const string sql = """
            SELECT object_key, object_size FROM blobs WHERE hash = @Hash
            UNION ALL SELECT object_key, object_size FROM blobs WHERE object_key = @key
            UNION ALL SELECT object_key, NULL FROM dropped_objects WHERE object_key = @key
            LIMIT 1
            """;
        for (var generation = 0; ; generation++)
        {
            var key = blob.KeyOfGeneration(generation);
            var known = await session.FindAsync<(string? Key, long? Size)>(sql, new { blob.Hash, key });
            if (known.Key is null || known.Size is not null)
            {
                return (known.Key ?? key, known.Size);
            }
        }
    }
}
