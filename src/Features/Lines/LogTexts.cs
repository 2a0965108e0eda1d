using System.Runtime.CompilerServices;
using Logherd.Blobs.Storage;
using Logherd.Formats;
using Logherd.Formats.Input;
using Logherd.Formats.Reports.Zip;
using Logherd.Formats.Text;
using Logherd.Ingest.Live;

namespace Logherd.Features.Lines;

/// <summary>Opens stored logs as text. A file that has no lines gives a <see cref="LogRefusedException"/>.</summary>
internal sealed class LogTexts(Database database, BlobStore blobs, LineIndexer indexer)
{
    public static readonly long MaxBytes = new ParseOptions().MaxBytes;

    // Up to here, reading all of a log costs no more than a seek would, so nothing is stored for it.
    private const int SmallBytes = SeekTable.FrameSize;

    public async Task<LogText> OpenAsync(Project project, long logId, CancellationToken ct)
    {
        const string sql = """
            SELECT blob_hash, parse_status, error, expired_at FROM logs WHERE id = @logId AND project_id = @Id
            """;
        var parameters = new { logId, project.Id };
        var logs = await database.ReadAsync(
            session =>
                session.QueryAsync<(string? Hash, string Status, string? Error, long? ExpiredAt)>(sql, parameters),
            ct);
        if (logs is not [var log])
        {
            throw ProblemException.NotFound($"The project '{project.Name}' has no log {logId}.");
        }

        if (log.ExpiredAt is not null)
        {
            throw new ExpiredException($"Log {logId} has");
        }

        if (await database.ReadAsync(session => LiveText.FindAsync(session, project.Id, logId), ct) is { } live)
        {
            return new LogText(new LineIndex { Lines = live.Lines, Marks = [] }, () => live.Open(database, blobs, ct))
            {
                IsLive = live.IsRunning,
                FindMark = line => database.ReadAsync(session => live.FindMarkAsync(session, line), ct),
            };
        }

        var blob = await FindBlobAsync(project, log.Hash, ct)
            ?? throw ProblemException.NotFound(
                $"Log {logId} is {log.Status}, and its file is not stored here. {log.Error}".Trim());
        return await OpenAsync(blob, ct, ct);
    }

    /// <summary>
    /// A log's hash may come from a URL that anyone could send, so only the project's own uploads count.
    /// </summary>
    public async Task<Blob?> FindBlobAsync(Project project, string? hash, CancellationToken ct) =>
        hash is null ? null : await blobs.FindAsync(project.Id, hash, ct);

    /// <param name="blob">The log as it was sent.</param>
    /// <param name="patience">Ends the wait for the index of a large log, which is built all the same.</param>
    /// <param name="ct">Cancels the reading, now and later.</param>
    public async Task<LogText> OpenAsync(Blob blob, CancellationToken patience, CancellationToken ct)
    {
        var index = await indexer.FindAsync(blob, ct);
        if (index is null && await ReadIfSmallAsync(blob, ct) is { } small)
        {
            return small;
        }

        index ??= await indexer.BuildAsync(blob, patience);
        var plain = index.PlainHash is { } hash ? await blobs.GetWithoutUploadAsync(hash, ct) : blob;
        return new LogText(index, () => blobs.Open(plain, ct));
    }

    /// <summary>All of a log in one pass, which needs no index and leaves none behind.</summary>
    public async IAsyncEnumerable<LineRun> ReadThroughAsync(Blob blob, [EnumeratorCancellation] CancellationToken ct)
    {
        await using var stored = blobs.Open(blob, ct);
        await using var content = await LogInput.OpenAsync(stored, MaxBytes, ct);
        await RefuseUnlessTextAsync(content);
        await foreach (var run in LineRuns.ReadAsync(content, line: 1, from: 1, ct))
        {
            yield return run;
        }
    }

    private static async Task RefuseUnlessTextAsync(LogInput content)
    {
        await content.FillAsync(LogInput.HeadBytes);
        var kind = ZipReader.Recognises(content.Head) ? "a zip" : BinaryFiles.Describe(content.Head);
        if (kind is not null && !StepFraming.Recognises(content.Head))
        {
            throw new LogRefusedException($"The file is {kind}, so it has no lines. Download it instead.");
        }
    }

    private async Task<LogText?> ReadIfSmallAsync(Blob blob, CancellationToken ct)
    {
        await using var stored = blobs.Open(blob, ct);
        await using var content = await LogInput.OpenAsync(stored, MaxBytes, ct);
        await RefuseUnlessTextAsync(content);
        await content.FillAsync(SmallBytes);
        if (content.Peek(SmallBytes).Length == SmallBytes)
        {
            return null;
        }

        var text = content.Peek(SmallBytes).ToArray();
        var counter = new LineCounter(SmallBytes);
        counter.Add(text);
        return new LogText(counter.Finish() with { Damage = content.Damage }, () => new MemoryStream(text));
    }
}
