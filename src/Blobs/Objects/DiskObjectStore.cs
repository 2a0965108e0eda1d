namespace Logherd.Blobs.Objects;

/// <summary>Objects as files, spread over 256 folders by the first two characters of their keys.</summary>
internal sealed class DiskObjectStore(string root) : IObjectStore
{
    public Task PutAsync(string key, string path, CancellationToken ct)
    {
        OnDisk(() => MoveDurably(path, PathOf(key)));
        return Task.CompletedTask;
    }

    public Task<Stream> OpenAsync(string key, long offset, CancellationToken ct)
    {
        try
        {
            var share = FileShare.Read | FileShare.Delete;
            var file = new FileStream(PathOf(key), FileMode.Open, FileAccess.Read, share, bufferSize: 0);
            file.Position = offset;
            return Task.FromResult<Stream>(file);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException($"The stored object {key} is missing from the data folder.", fault);
        }
    }

    public Task<bool> ExistsAsync(string key, CancellationToken ct) => Task.FromResult(File.Exists(PathOf(key)));

    public IAsyncEnumerable<StoredObject> ListAsync(string prefix, CancellationToken ct)
    {
        var top = new DirectoryInfo(root);
        var folders = top.Exists ? top.EnumerateDirectories($"{StoredText.Cut(prefix, 2)}*") : [];
        return folders
            .Where(folder => folder.Name.Length == 2)
            .SelectMany(folder => folder.EnumerateFiles($"{prefix}*"))
            .Where(file => file.Exists)
            .Select(file => new StoredObject(file.Name, file.Length, file.LastWriteTimeUtc))
            .ToAsyncEnumerable();
    }

    public Task DeleteAsync(IReadOnlyCollection<string> keys, CancellationToken ct)
    {
        foreach (var path in keys.Select(PathOf).Where(File.Exists))
        {
            OnDisk(() => File.Delete(path));
        }

        return Task.CompletedTask;
    }

    /// <summary>A put is one rename, so it leaves no parts.</summary>
    public Task AbortUnfinishedAsync(DateTimeOffset before, CancellationToken ct) => Task.CompletedTask;

    public Task CheckAsync(CancellationToken ct)
    {
        OnDisk(() => FolderSync.Create(root));
        return Task.CompletedTask;
    }

    public string PathOf(string key) => Path.Combine(root, key[..2], key);

    /// <summary>Tells a fault of our disk from one of a sender's stream, though both are I/O exceptions.</summary>
    public static T OnDisk<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new OutageException(FullDisk.Advice, fault);
        }
    }

    public static void OnDisk(Action action) => OnDisk(() =>
    {
        action();
        return true;
    });

    private static void MoveDurably(string source, string target)
    {
        using (var file = File.OpenHandle(source, FileMode.Open, FileAccess.Write))
        {
            RandomAccess.FlushToDisk(file);
        }

        var folder = Path.GetDirectoryName(target)!;
        FolderSync.Create(folder);
        File.Move(source, target, overwrite: true);
        FolderSync.Flush(folder);
    }
}
