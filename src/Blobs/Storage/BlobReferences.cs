namespace Logherd.Blobs.Storage;

/// <summary>SQL for the rows of <c>logs</c> and <c>job_files</c> that name a blob.</summary>
internal static class BlobReferences
{
    /// <summary>A condition in the form that their indexes serve, which hold only the start of the hash.</summary>
    public static string Names(string table, string hash) =>
        $"substr({table}.blob_hash, 1, 16) = substr({hash}, 1, 16) AND {table}.blob_hash = {hash}";
}
