namespace Logherd.Blobs;

/// <summary>
/// Keeps immutable objects by key. It throws <see cref="Access.OutageException"/> when it is away or full.
/// </summary>
internal interface IObjectStore
{
    /// <summary>Stores a file durably, whole or not at all. The file may be gone afterwards.</summary>
    Task PutAsync(string key, string path, CancellationToken ct);

    /// <summary>Opens an object for reading from an offset to its end.</summary>
    /// <exception cref="FileNotFoundException">There is no such object.</exception>
    Task<Stream> OpenAsync(string key, long offset, CancellationToken ct);

    /// <summary>Throws unless the store can be used now.</summary>
    Task CheckAsync(CancellationToken ct);
}
