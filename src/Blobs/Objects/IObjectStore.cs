namespace Logherd.Blobs.Objects;

internal sealed record StoredObject(string Key, long Size, DateTimeOffset WrittenAt);

/// <summary>
/// Keeps immutable objects by key. It throws <see cref="OutageException"/> when it is away or full.
/// </summary>
internal interface IObjectStore
{
    /// <summary>Stores a file durably, whole or not at all. The file may be gone afterwards.</summary>
    Task PutAsync(string key, string path, CancellationToken ct);

    /// <summary>Opens an object for reading from an offset to its end.</summary>
    /// <exception cref="FileNotFoundException">There is no such object.</exception>
    Task<Stream> OpenAsync(string key, long offset, CancellationToken ct);

    /// <summary>The same for a reader that needs nothing from <paramref name="end"/> on. The stream may still go further.</summary>
    Task<Stream> OpenAsync(string key, long offset, long? end, CancellationToken ct) => OpenAsync(key, offset, ct);

    Task<bool> ExistsAsync(string key, CancellationToken ct);

    /// <summary>The objects whose keys start with a prefix, in no order.</summary>
    IAsyncEnumerable<StoredObject> ListAsync(string prefix, CancellationToken ct);

    /// <summary>Deletes at most 1,000 objects. One that is not there is no fault.</summary>
    Task DeleteAsync(IReadOnlyCollection<string> keys, CancellationToken ct);

    /// <summary>Throws away the parts of puts that began before a time and never ended.</summary>
    Task AbortUnfinishedAsync(DateTimeOffset before, CancellationToken ct);

    /// <summary>Throws unless the store can be used now.</summary>
    Task CheckAsync(CancellationToken ct);
}
