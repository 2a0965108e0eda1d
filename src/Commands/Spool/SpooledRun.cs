using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Client;

namespace Logherd.Commands.Spool;

/// <summary>
/// One run's folder in the spool, from the start of its command until the server has all of it. Whoever has it open
/// holds its lock, which the system releases if that process dies.
/// </summary>
internal sealed class SpooledRun : IDisposable
{
    private const string LockName = "lock";
    private const string StartName = "start.json";
    private const string EndName = "end.json";

    private static readonly JsonSerializerOptions Options =
        new(Json.Options) { Converters = { new JsonStringEnumConverter() } };

    private readonly FileStream _lock;
    private RunEnd? _end;

    private SpooledRun(string folder, FileStream held, RunStart start)
    {
        Folder = folder;
        _lock = held;
        Start = start;
        Output = new OutputFile(PathOf("output"));
    }

    public string Folder { get; }

    public RunStart Start { get; }

    public OutputFile Output { get; }

    /// <summary>A run that nobody holds and that has no end was killed.</summary>
    public RunEnd End => _end ??= Read<RunEnd>(PathOf(EndName)) ?? new RunEnd
    {
        Result = JobResult.Exception,
        EndedAt = Output.LastWrittenAt > Start.StartedAt ? Output.LastWrittenAt : Start.StartedAt,
        EndsJob = true,
        Message = "logherd run was killed before its command ended.",
    };

    public static SpooledRun Create(string folder, RunStart start)
    {
        var held = new FileStream(Path.Combine(folder, LockName), FileMode.CreateNew, FileAccess.Write, FileShare.None);
        Write(Path.Combine(folder, StartName), start);
        return new SpooledRun(folder, held, start);
    }

    /// <returns>Null if another process has it, or has just sent it.</returns>
    public static SpooledRun? TryOpen(string folder)
    {
        var startPath = Path.Combine(folder, StartName);
        if (Read<RunStart>(startPath) is not { } start || TryLock(folder) is not { } held)
        {
            return null;
        }

        if (File.Exists(startPath))
        {
            return new SpooledRun(folder, held, start);
        }

        held.Dispose();
        return null;
    }

    public string PathOf(string path) => Path.Combine(Folder, path);

    /// <summary>Even if it cannot be written, it can still be sent from this process.</summary>
    public void SaveEnd(RunEnd end)
    {
        _end = end;
        Write(PathOf(EndName), end);
    }

    /// <summary>Makes it ready to wait: the files are copied, as a later step may change or remove them.</summary>
    public void Keep()
    {
        Output.Sync();
        var copies = new Dictionary<string, string>();
        foreach (var (name, path) in End.Files)
        {
            var isOutside = Path.IsPathRooted(path) && File.Exists(path);
            copies[name] = isOutside ? $"file-{copies.Count}" : path;
            if (isOutside)
            {
                File.Copy(path, PathOf(copies[name]), overwrite: true);
            }
        }

        SaveEnd(End with { Files = copies });
    }

    /// <summary>Its start goes first, while the lock is still held, so that nobody takes up what is left.</summary>
    public void Delete()
    {
        File.Delete(PathOf(StartName));
        Dispose();
        try
        {
            Directory.Delete(Folder, recursive: true);
        }
        catch (IOException)
        {
            // On Windows another process may be trying the lock just now. What is left is no run any more.
        }
    }

    public void Dispose()
    {
        Output.Dispose();
        _lock.Dispose();
    }

    private static FileStream? TryLock(string folder)
    {
        try
        {
            return new FileStream(Path.Combine(folder, LockName), FileMode.Open, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private static T? Read<T>(string path)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(File.ReadAllBytes(path), Options);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (JsonException fault)
        {
            throw new IOException($"{path} is damaged: {fault.Message}", fault);
        }
    }

    private static void Write<T>(string path, T value)
    {
        var unfinished = path + ".new";
        using (var file = File.Create(unfinished))
        {
            JsonSerializer.Serialize(file, value, Options);
            file.Flush(flushToDisk: true);
        }

        File.Move(unfinished, path, overwrite: true);
    }
}
