namespace Logherd.Server.Tests;

/// <summary>A file system in memory that can be filled without harm to anything else. Mounting it takes root.</summary>
internal sealed class SmallDisk(string folder) : IAsyncDisposable
{
    private static readonly byte[] Zeros = new byte[1 << 20];

    private string Ballast => Path.Combine(folder, "ballast");

    /// <returns>Null where it may not be mounted. The folder is then an ordinary one.</returns>
    public static async Task<SmallDisk?> TryMountAsync(string folder, int mebibytes)
    {
        Directory.CreateDirectory(folder);
        var isMounted = OperatingSystem.IsLinux()
            && await Tool.TryAsync("mount", "-t", "tmpfs", "-o", $"size={mebibytes}m,mode=700", "tmpfs", folder) is null;
        return isMounted ? new SmallDisk(folder) : null;
    }

    /// <summary>Takes up all the room but some bytes.</summary>
    public void Fill(long leave = 0)
    {
        using var ballast = new FileStream(Ballast, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
        var disk = new DriveInfo(folder);
        try
        {
            while (disk.AvailableFreeSpace - leave is > 0 and var room)
            {
                ballast.Write(Zeros, 0, (int)Math.Min(room, Zeros.Length));
            }
        }
        catch (IOException)
        {
            // The server took the last of it.
        }
    }

    public void Free() => File.Delete(Ballast);

    public async ValueTask DisposeAsync() => await Tool.RunAsync("umount", folder);
}
