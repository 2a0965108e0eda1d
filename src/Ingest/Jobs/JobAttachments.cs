using Logherd.Blobs;
using Logherd.Blobs.Routes;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Jobs;

/// <summary>Collects the files and logs of some jobs, and stores each once however often it is named.</summary>
internal sealed class JobAttachments
{
    private static readonly string[] ReportExtensions =
        ["xml", "trx", "junit", "xunit", "nunit", "jtl", "json", "jsonl", "ndjson", "tap", "zip"];

    private static readonly string[] LogExtensions = ["log", "txt", "out", .. ReportExtensions];

    private readonly List<(long JobId, JobFile File)> _files = [];
    private readonly List<(long JobId, LogReference Log)> _logs = [];

    /// <summary>
    /// Reads a manifest: an object from file name to URL or null, or a string that holds such an object.
    /// </summary>
    public static List<JobFile> ReadManifest(JsonInput manifest)
    {
        var files = manifest.Unwrapped().Fields().Select(file => new JobFile(file.Name, file.Value.Text())).ToList();
        return files.Count <= ApiLimits.MaxManifestFiles
            ? files
            : throw manifest.Invalid($"must list at most {ApiLimits.MaxManifestFiles:N0} files");
    }

    /// <summary>Whether the job lists a log or report that could not be found or uploaded, then or since.</summary>
    public static async Task<bool> LacksLogAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT name, COUNT(*) FILTER (WHERE is_missing)
            FROM job_files
            WHERE job_id = @jobId
            GROUP BY name
            HAVING COUNT(url) = 0
            """;
        var absent = await session.QueryAsync<(string Name, long TimesMissing)>(sql, new { jobId });
        return absent.Exists(file => file.TimesMissing > 0 || MayBeLog(file.Name));
    }

    public void Add(long jobId, JobSubmission message)
    {
        _logs.AddRange(message.Logs.Select(log => (jobId, log)));
        AddFiles(jobId, message.Files);
        if (message.ManifestUrl is { } url)
        {
            _files.Add((jobId, new JobFile(ManifestEndpoints.ManifestName, url)));
            _logs.Add((jobId, new LogReference(ManifestEndpoints.ManifestName, url) { Kind = LogKinds.Manifest }));
        }
    }

    public void AddLog(long jobId, LogReference log) => _logs.Add((jobId, log));

    public void AddFiles(long jobId, IEnumerable<JobFile> files)
    {
        foreach (var file in files)
        {
            _files.Add((jobId, file));
            if (file is { Url: not null, IsOnlyLinked: false } && MayBeLog(file.Name))
            {
                _logs.Add((jobId, new LogReference(file.Name, file.Url) { Kind = LogKinds.File }));
            }
        }
    }

    public async Task SaveAsync(Session session, Project project, LogQueue queue)
    {
        const string keepFirst = "ON CONFLICT (job_id, identity) DO NOTHING";
        var files = RowBatch.Of("job_files", _files)
            .Integer("job_id", row => row.JobId)
            .Text("identity", row => IdentityOf(row.File.Name, row.File.Url))
            .Text("name", row => row.File.Name)
            .Text("url", row => row.File.Url)
            .Boolean("is_missing", row => row.File.IsMissing)
            .Text("blob_hash", row => HashIn(row.File.Url));
        await session.InsertAsync(files, keepFirst);

        var logs = RowBatch.Of("logs", _logs)
            .Integer("project_id", _ => project.Id)
            .Integer("job_id", row => row.JobId)
            .Text("identity", row => IdentityOf(row.Log.Name, row.Log.Url))
            .Text("kind", row => row.Log.Kind)
            .Text("name", row => row.Log.Name)
            .Text("url", row => row.Log.Url)
            .Text("blob_hash", row => HashIn(row.Log.Url))
            .Text("parse_status", row => row.Log.ParseStatus)
            .Text("trace_parent", _ => Telemetry.TraceParent)
            .Integer("due_at", _ => session.Now)
            .Integer("created_at", _ => session.Now);
        await session.InsertAsync(logs, keepFirst);
        if (_logs.Count > 0)
        {
            session.AfterCommit(queue.Added.Raise);
        }
    }

    /// <summary>A blob is the same file by whatever host name it is reached.</summary>
    public static string IdentityOf(string name, string? url) => StoredText.Identity(name, HashIn(url) ?? url);

    private static string? HashIn(string? url) => url is null ? null : BlobAddress.FromUrl(url)?.Hash;

    /// <summary>The name only decides whether the file is worth a look. Its content decides what it is.</summary>
    public static bool MayBeLog(string name) => HasExtension(name, LogExtensions);

    /// <summary>A clean run leaves an empty errorsummary, and often an empty stderr, but no empty report.</summary>
    public static bool IsNamedAsReport(string name) =>
        HasExtension(name, ReportExtensions) && !name.Contains("errorsummary", StringComparison.OrdinalIgnoreCase);

    private static bool HasExtension(string name, string[] extensions)
    {
        var plainName = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;
        var isManifest = plainName.StartsWith("uploaded_files.", StringComparison.Ordinal);
        return !isManifest && extensions.Contains(BlobDownload.ExtensionOf(plainName));
    }
}
