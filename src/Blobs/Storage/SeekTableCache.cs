using System.Collections.Concurrent;
using Logherd.Blobs.Objects;

namespace Logherd.Blobs.Storage;

/// <summary>
/// Remembers recent <see cref="SeekTable"/>s, so that paging through a log costs one request to S3 a page, not two.
/// </summary>
internal sealed class SeekTableCache(IObjectStore objects)
{
    private const int MaxCached = 64;

    private readonly ConcurrentDictionary<(string Key, long Size), uint[]> _tables = new();

    /// <summary>Where in the object a frame begins.</summary>
    public async Task<long> FindFrameAsync(Blob blob, int frame, CancellationToken ct)
    {
        if (frame == 0)
        {
            return 0;
        }

        var key = (blob.ObjectKey, blob.ObjectSize);
        if (!_tables.TryGetValue(key, out var sizes))
        {
            if (_tables.Count >= MaxCached)
            {
                _tables.Clear();
            }

            sizes = _tables[key] = await SeekTable.ReadAsync(objects, blob, ct);
        }

        return sizes.Take(frame).Sum(size => (long)size);
    }
}
