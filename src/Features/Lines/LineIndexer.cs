using System.Collections.Concurrent;
using Logherd.Blobs.Storage;
using Logherd.Formats.Input;

namespace Logherd.Features.Lines;

/// <summary>
/// Indexes a large log when it is first read, since most logs never are. Readers in one process share the work, and it
/// goes on if they give up. Two processes may both do it: they store the same bytes under the same name.
/// </summary>
internal sealed class LineIndexer(
    Database database,
    BlobStore blobs,
    BlobSpool spool,
    IHostApplicationLifetime lifetime)
    : IDisposable
{
    private const int MaxConcurrent = 2;

    private readonly ConcurrentDictionary<string, Lazy<Task<LineIndex>>> _underWay = new();
    private readonly SemaphoreSlim _turns = new(MaxConcurrent);

    public Task<LineIndex?> FindAsync(Blob blob, CancellationToken ct)
    {
        const string sql = "SELECT lines, marks, plain_hash, damage FROM line_indexes WHERE hash = @Hash";
        return database.ReadAsync(session => session.FindAsync<LineIndex>(sql, new { blob.Hash }), ct);
    }

    public Task<LineIndex> BuildAsync(Blob blob, CancellationToken ct)
    {
        var building = _underWay.GetOrAdd(blob.Hash, _ => new(() => Task.Run(BuildOnceAsync, CancellationToken.None)));
        return building.Value.WaitAsync(ct);

        async Task<LineIndex> BuildOnceAsync()
        {
            var stopping = lifetime.ApplicationStopping;
            await _turns.WaitAsync(stopping);
            try
            {
                return await FindAsync(blob, stopping) ?? await IndexAsync(blob, stopping);
            }
            finally
            {
                _underWay.TryRemove(blob.Hash, out _);
                _turns.Release();
            }
        }
    }

    public void Dispose() => _turns.Dispose();

    private static async Task SaveAsync(Session session, Blob blob, Blob? copy, LineIndex index)
    {
        const string sql = """
            INSERT INTO line_indexes (hash, plain_hash, lines, marks, damage, created_at)
            VALUES (@Hash, @PlainHash, @Lines, @Marks, @Damage, @Now)
            ON CONFLICT (hash) DO NOTHING
            """;
        await session.LockSharedAsync(LockKind.Blobs);
        if (await session.FindAsync<long?>("SELECT 1 FROM blobs WHERE hash = @Hash", new { blob.Hash }) is null)
        {
            throw new ExpiredException("The log has");
        }

        if (copy is not null)
        {
            await BlobStore.RecordWithoutUploadAsync(session, copy);
        }

        await session.ExecuteAsync(
            sql,
            new { blob.Hash, index.PlainHash, index.Lines, index.Marks, index.Damage, session.Now });
    }

    private async Task<LineIndex> IndexAsync(Blob blob, CancellationToken ct)
    {
        // A mark near the start of each frame means that a read inflates no frame in vain.
        var counter = new LineCounter(SeekTable.FrameSize);
        await using var stored = blobs.Open(blob, ct);
        await using var content = await LogInput.OpenAsync(stored, LogTexts.MaxBytes, ct);
        await using var counted = new CountedStream(content, counter);
        Blob? copy = null;
        if (content.IsUnchanged)
        {
            await counted.CopyToAsync(Stream.Null, ct);
        }
        else
        {
            using var staged = await spool.StageAsync(counted, LogTexts.MaxBytes, ct);
            copy = await blobs.PutObjectAsync(staged, ct);
        }

        var index = counter.Finish() with { PlainHash = copy?.Hash, Damage = content.Damage };
        await database.WriteAsync(session => SaveAsync(session, blob, copy, index), ct);
        return index;
    }

    private sealed class CountedStream(LogInput content, LineCounter counter) : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer)
        {
            var count = content.Read(buffer);
            counter.Add(buffer[..count]);
            return count;
        }

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer,
            CancellationToken cancellationToken = default)
        {
            var count = await content.ReadAsync(buffer, cancellationToken);
            counter.Add(buffer.Span[..count]);
            return count;
        }
    }
}
