using System.Text;
using Logherd.Blobs;
using Logherd.Blobs.Storage;
using Logherd.Formats.Input;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Buildbot;

/// <summary>A transcript and its files, whose objects are stored but not yet visible.</summary>
internal sealed record StoredTranscript(Blob Text, List<(string Name, Blob Blob)> Files);

/// <summary>Keeps the transcripts of Buildbot builds as blobs. No more than a piece of one is ever in memory.</summary>
internal sealed class TranscriptStore(BlobSpool spool, BlobStore blobs, LogQueue queue)
{
    public async Task<StoredTranscript> PutAsync(BuildHeading heading, IBuildLogs source, long maxBytes, CancellationToken ct)
    {
        var transcript = new Transcript(heading, source);
        var stored = new StoredTranscript(await PutAsync(transcript.ReadAsync(ct), maxBytes, ct), []);
        foreach (var file in transcript.Files)
        {
            stored.Files.Add((file.Name, await PutAsync(transcript.ReadAsync(file, ct), maxBytes, ct)));
        }

        return stored;
    }

    /// <summary>Gives the job's log its text, unless it has one. The caller holds the project's lock.</summary>
    public async Task RecordAsync(Session session, Project project, long jobId, StoredTranscript transcript, string publicAddress)
    {
        const string sql = $"""
            UPDATE logs
            SET blob_hash = @Hash
            WHERE job_id = @jobId AND kind = '{LogKinds.Buildbot}' AND (blob_hash IS NULL OR blob_hash = @Hash)
            """;
        await BlobStore.RecordAsync(session, project, transcript.Text, $"{TextLogNames.Buildbot}.log", isGzipEncoded: false);
        if (await session.ExecuteAsync(sql, new { jobId, transcript.Text.Hash }) == 0)
        {
            return;
        }

        var attachments = new JobAttachments();
        foreach (var (name, blob) in transcript.Files)
        {
            await BlobStore.RecordAsync(session, project, blob, name, isGzipEncoded: false);
            attachments.AddFiles(jobId, [new JobFile(name, new BlobAddress(project.Name, blob.Hash).ToUrl(publicAddress))]);
        }

        await attachments.SaveAsync(session, project, queue);
    }

    private async Task<Blob> PutAsync(IAsyncEnumerable<string> text, long maxBytes, CancellationToken ct)
    {
        await using var pieces = text.GetAsyncEnumerator(ct);
        await using var stream = new TextStream(pieces);
        using var staged = await spool.StageAsync(stream, maxBytes, ct);
        return await blobs.PutObjectAsync(staged, ct);
    }

    private sealed class TextStream(IAsyncEnumerator<string> pieces) : ReadOnlyStream
    {
        private ReadOnlyMemory<byte> _unread;

        public override int Read(Span<byte> buffer) => throw new NotSupportedException();

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            while (_unread.IsEmpty && await pieces.MoveNextAsync())
            {
                _unread = Encoding.UTF8.GetBytes(pieces.Current);
            }

            var count = Math.Min(buffer.Length, _unread.Length);
            _unread[..count].CopyTo(buffer);
            _unread = _unread[count..];
            return count;
        }
    }
}
