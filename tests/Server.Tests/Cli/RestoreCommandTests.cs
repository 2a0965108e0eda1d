namespace Logherd.Server.Tests;

public sealed class RestoreCommandTests : IDisposable
{
    private readonly Workspace _workspace = new();

    private string Backup => Path.Combine(_workspace.Folder, "backup");

    private string Target => Path.Combine(_workspace.Folder, "target");

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task AFolderWithoutADatabaseCannotBeBackedUp()
    {
        Assert.Contains("no database in", (await CommandRun.StartAsync("backup", Backup, "--data", Target)).Error);
    }

    [Fact]
    public async Task ABackupIsForItsOwnerAlone()
    {
        await using var server = await StartAndBackUpAsync();

        Assert.All(["tables", "blobs", "admin-token"], name => AssertIsForItsOwnerAlone(Path.Combine(Backup, name)));
    }

    [Fact]
    public async Task ABackupNeedsAnEmptyFolder()
    {
        await using var server = await StartAndBackUpAsync();
        var data = server.Storage.Folder;

        Assert.Contains("is not empty", (await CommandRun.StartAsync("backup", Backup, "--data", data)).Error);
    }

    [Fact]
    public async Task AFolderThatIsInUseIsNoTarget()
    {
        await using var server = await StartAndBackUpAsync();
        var data = server.Storage.Folder;

        Assert.Contains("Another Logherd", (await CommandRun.StartAsync("restore", Backup, "--data", data)).Error);
    }

    [Fact]
    public async Task ABackupWhoseContentsFileIsMissingDamagedOrNewerIsRefused()
    {
        await using var server = await StartAndBackUpAsync();
        var contents = Path.Combine(Backup, "backup.json");

        await AssertRefusedAsync(contents, _ => null, "never finished");
        await AssertRefusedAsync(contents, bytes => bytes[..^9], "backup.json cannot be read");
        await AssertRefusedAsync(contents, Replacing("0007_web", "9999_future"), "newer Logherd");
        await AssertRefusedAsync(contents, Replacing("\"format\":1", "\"format\":2"), "newer format");
        await AssertRefusedAsync(contents, Replacing("last_id", "last_ie"), "backup.json cannot be read");
        await AssertRefusedAsync(contents, Replacing("\"tables\":[", "\"tables\":[null,"), "its tables are not those");
        Assert.False(Directory.Exists(Path.Combine(Target, "blobs")));
    }

    [Fact]
    public async Task ABackupWithADamagedTableIsRefused()
    {
        await using var server = await StartAndBackUpAsync();
        var jobs = Path.Combine(Backup, "tables", "jobs.jsonl.zst");

        await AssertRefusedAsync(jobs, _ => null, "the table jobs is missing");
        await AssertRefusedAsync(jobs, bytes => bytes[..^1], "the table jobs does not match its hash");
        Assert.False(Directory.Exists(Path.Combine(Target, "blobs")));
    }

    [Fact]
    public async Task ABackupWithADamagedBlobIsRefused()
    {
        await using var server = await StartAndBackUpAsync();
        var stored = Directory.GetFiles(Path.Combine(Backup, "blobs"), "*", SearchOption.AllDirectories).Single();

        await AssertRefusedAsync(stored, _ => null, "is missing");
        await AssertRefusedAsync(stored, bytes => bytes[..50], "is cut off or damaged");
        Assert.False(Directory.Exists(Path.Combine(Target, "blobs")));
    }

    [Fact]
    public async Task ARestoreThatWasCutShortCanBeRunAgain()
    {
        await using var server = await StartAndBackUpAsync();
        var contents = Path.Combine(Backup, "backup.json");

        // These show only when the rows are loaded, so the restore that follows is also one that was cut short before.
        await AssertRefusedAsync(
            contents, Replacing("\"last_id\":1,", "\"last_id\":0,"), "does not agree with the table");
        await AssertRefusedAsync(contents, Replacing("\"rows\":1,", "\"rows\":3,"), "does not agree with the table");

        Assert.StartsWith("Restored", (await CommandRun.StartAsync("restore", Backup, "--data", Target)).Output);
        Assert.Equal("secret\n", await File.ReadAllTextAsync(Path.Combine(Target, "admin-token")));
        Assert.EndsWith("All is sound.\n", (await CommandRun.StartAsync("verify", "--data", Target)).Output);
    }

    [Fact]
    public async Task ARestoreNeedsAnEmptyTarget()
    {
        await using var server = await StartAndBackUpAsync();

        Assert.StartsWith("Restored", (await CommandRun.StartAsync("restore", Backup, "--data", Target)).Output);

        Assert.Contains("is not empty", (await CommandRun.StartAsync("restore", Backup, "--data", Target)).Error);
    }

    private static void AssertIsForItsOwnerAlone(string path)
    {
        const UnixFileMode others = UnixFileMode.GroupRead | UnixFileMode.OtherRead | UnixFileMode.OtherExecute;
        Assert.True(OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & others) == 0, path);
    }

    private static Func<byte[], byte[]> Replacing(string text, string with) =>
        bytes => Samples.Utf8(Encoding.UTF8.GetString(bytes).Replace(text, with));

    private async Task AssertRefusedAsync(string file, Func<byte[], byte[]?> damage, string reason)
    {
        var sound = await File.ReadAllBytesAsync(file);
        File.Delete(file);
        await (damage(sound) is { } damaged ? File.WriteAllBytesAsync(file, damaged) : Task.CompletedTask);
        var run = await CommandRun.StartAsync("restore", Backup, "--data", Target);
        await File.WriteAllBytesAsync(file, sound);
        Assert.True(run.ExitCode == 1 && run.Error.Contains(reason), run.ToString());
    }

    private async Task<TestServer> StartAndBackUpAsync()
    {
        var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.RawLog);
        await File.WriteAllTextAsync(Path.Combine(server.Storage.Folder, "admin-token"), "secret\n");
        var data = server.Storage.Folder;
        Directory.CreateDirectory(Backup);
        Assert.StartsWith("Backed up", (await CommandRun.StartAsync("backup", Backup, "--data", data)).Output);
        return server;
    }
}
