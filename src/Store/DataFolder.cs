namespace Logherd.Store;

internal static class DataFolder
{
    /// <summary>
    /// Makes the folder, and locks it if it is exclusive. That is so with SQLite, whose writes are ordered inside one
    /// process. The system lets go of the lock however the process ends.
    /// </summary>
    public static IDisposable? Open(string folder, bool isExclusive)
    {
        Create(folder);
        if (!isExclusive)
        {
            return null;
        }

        try
        {
            var path = Path.Combine(folder, "lock");
            return File.Open(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (UnauthorizedAccessException fault)
        {
            throw Unusable(folder, fault);
        }
        catch (IOException)
        {
            throw new StartupException(
                $"Another Logherd is using the data folder {folder}. "
                + "Stop it, choose another folder with --data, or share a PostgreSQL database with --database.");
        }
    }

    /// <summary>It holds private logs and signing secrets, as a backup does, so a new or empty one is for its owner alone.</summary>
    public static void CreatePrivate(string folder)
    {
        var isEmpty = !Directory.CreateDirectory(folder).EnumerateFileSystemInfos().Any();
        if (!isEmpty || OperatingSystem.IsWindows())
        {
            return;
        }

        try
        {
            File.SetUnixFileMode(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
        catch (UnauthorizedAccessException)
        {
            // It belongs to another account, as a mounted volume may, and that one decides.
        }
    }

    private static void Create(string folder)
    {
        try
        {
            CreatePrivate(folder);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Unusable(folder, fault);
        }
    }

    private static StartupException Unusable(string folder, Exception fault) =>
        new($"Cannot use {folder} as the data folder (--data): {fault.Message}");
}
