using Logherd.Blobs.Storage;
using Logherd.Formats.Input;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Live;

/// <summary>The log of a step, as far as it had come when this was read, while some of it is still in chunks.</summary>
internal sealed class LiveText
{
    public required long LogId { get; init; }

    public required long Size { get; init; }

    public required long Lines { get; init; }

    public required bool IsRunning { get; init; }

    /// <summary>Null for a log that is no step's, or that has become a blob.</summary>
    public static Task<LiveText?> FindAsync(Session session, long projectId, long logId)
    {
        const string sql = """
            SELECT log_id, size, steps.lines, ended_at IS NULL AS is_running
            FROM steps
            JOIN logs ON logs.id = log_id
            WHERE log_id = @logId AND project_id = @projectId AND (ended_at IS NULL OR sealed_size < size)
            """;
        return session.FindAsync<LiveText>(sql, new { projectId, logId });
    }

    public Stream Open(Database database, BlobStore blobs, CancellationToken ct) => new Reader(this, database, blobs, ct);

    /// <summary>The start of the chunk that holds a line or, if that is in the blob, of the log.</summary>
    public async Task<LineMark> FindMarkAsync(Session session, long line)
    {
        const string sql = """
            SELECT first_line, ends_at - length(text)
            FROM step_chunks
            WHERE log_id = @LogId AND first_line <= @line
            ORDER BY first_line DESC
            LIMIT 1
            """;
        var marks = await session.QueryAsync<(long Line, long Offset)>(sql, new { LogId, line });
        return marks is [var mark] ? new LineMark(mark.Line, mark.Offset) : new LineMark(1, 0);
    }

    /// <summary>
    /// A byte has the same position in the chunks and in the blob. So where no chunk has it, because the log was
    /// sealed before or during the reading, the blob does.
    /// </summary>
    private sealed class Reader(LiveText log, Database database, BlobStore blobs, CancellationToken ct) : ReadOnlyStream
    {
        private const int WindowBytes = 256 << 10;

        private Queue<StepChunk> _chunks = [];
        private Stream? _blob;
        private long _sealedSize;

        public override long Position { get; set; }

        public override int Read(Span<byte> buffer) => throw new NotSupportedException();

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            if (Position >= log.Size)
            {
                return 0;
            }

            if (Position >= _sealedSize && _chunks.Count == 0)
            {
                await LoadAsync();
            }

            buffer = buffer[..(int)Math.Min(buffer.Length, log.Size - Position)];
            var count = Position < _sealedSize ? await ReadBlobAsync(buffer) : ReadChunk(buffer.Span);
            Position += count;
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            _blob?.Dispose();
            base.Dispose(disposing);
        }

        private async Task LoadAsync()
        {
            const string findBlob =
                "SELECT blob_hash, sealed_size FROM steps JOIN logs ON logs.id = log_id WHERE log_id = @LogId";
            var chunks = await database.ReadAsync(
                session => StepChunk.LoadAsync(session, log.LogId, Position, Position + WindowBytes), ct);
            if (chunks is [var first, ..] && first.StartsAt <= Position)
            {
                _chunks = new Queue<StepChunk>(chunks);
                return;
            }

            var (hash, size) = await database.ReadAsync(
                session => session.FindAsync<(string?, long)>(findBlob, new { log.LogId }), ct);
            if (hash is not null)
            {
                _blob?.Dispose();
                _blob = blobs.Open(await blobs.GetWithoutUploadAsync(hash, ct), ct);
                _sealedSize = size;
            }
        }

        private ValueTask<int> ReadBlobAsync(Memory<byte> buffer)
        {
            _blob!.Position = Position;
            return _blob.ReadAsync(buffer[..(int)Math.Min(buffer.Length, _sealedSize - Position)], ct);
        }

        private int ReadChunk(Span<byte> buffer)
        {
            if (!_chunks.TryPeek(out var chunk))
            {
                return 0;
            }

            var rest = chunk.Text.AsSpan((int)(Position - chunk.StartsAt));
            var count = Math.Min(rest.Length, buffer.Length);
            rest[..count].CopyTo(buffer);
            if (count == rest.Length)
            {
                _chunks.Dequeue();
            }

            return count;
        }
    }
}
