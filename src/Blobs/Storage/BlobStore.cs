using Logherd.Store;

namespace Logherd.Blobs;

/// <summary>Content-addressed storage. An object is stored first; the rows that make it visible come last.</summary>
internal sealed class BlobStore(Database database, IObjectStore objects)
{
    private readonly FrameFinder _frames = new(objects);

    /// <summary>Stores a blob for a project.</summary>
    public async Task SaveAsync(
        string project,
        StagedBlob staged,
        string? name,
        bool isGzipEncoded,
        CancellationToken ct)
    {
        var blob = await PutObjectAsync(staged, ct);
        await database.WriteAsync(RecordInProjectAsync, ct);

        async Task RecordInProjectAsync(Session session) =>
            await RecordAsync(session, await Project.FindOrCreateAsync(session, project), blob, name, isGzipEncoded);
    }

    /// <summary>
    /// Stores the object unless equal content is there. Nobody can see it until <see cref="RecordAsync"/>.
    /// </summary>
    public async Task<Blob> PutObjectAsync(StagedBlob staged, CancellationToken ct)
    {
        const string sql = "SELECT object_size FROM blobs WHERE object_key = @key LIMIT 1";
        var key = staged.Blob.ObjectKey;
        if (await database.ReadAsync(session => session.FindAsync<long?>(sql, new { key }), ct) is { } storedSize)
        {
            return staged.Blob with { ObjectSize = storedSize };
        }

        await objects.PutAsync(key, staged.Path, ct);
        return staged.Blob;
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
    public static Task RecordWithoutUploadAsync(Session session, Blob blob)
    {
        const string sql = """
            INSERT INTO blobs (hash, size, prefix, object_key, object_size, created_at)
            VALUES (@Hash, @Size, @Prefix, @ObjectKey, @ObjectSize, @Now)
            ON CONFLICT (hash) DO NOTHING
            """;
        return session.ExecuteAsync(
            sql,
            new { blob.Hash, blob.Size, blob.Prefix, blob.ObjectKey, blob.ObjectSize, session.Now });
    }

    /// <summary>
    /// It checks no project, so the hash must be one that the server recorded, never one that was sent.
    /// </summary>
    public async Task<Blob> GetWithoutUploadAsync(string hash, CancellationToken ct)
    {
        const string sql = "SELECT hash, size, prefix, object_key, object_size FROM blobs WHERE hash = @hash";
        return await database.ReadAsync(session => session.FindAsync<Blob>(sql, new { hash }), ct)
            ?? throw new FileNotFoundException($"The blob {hash} is no longer stored.");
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
    public Stream Open(Blob blob, CancellationToken ct) => new BlobStream(objects, _frames, blob, ct);
}
