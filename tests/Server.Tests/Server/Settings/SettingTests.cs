using Logherd.Commands.Terminal;
using Logherd.Server.Settings;
using Logherd.Store;

namespace Logherd.Server.Tests;

public class SettingTests
{
    [Fact]
    public async Task AFlagBeatsAVariableWhichBeatsTheFile()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var path = Path.Combine(storage.Folder, "logherd.json");
        await File.WriteAllTextAsync(
            path,
            """{"workers": 3, "roles": ["api", "worker"], "demo": true, "fetch_timeout": 5, "max_upload_size": 1}""",
            Encoding.Unicode);
        var given = new SettingValues();

        given.AddFile(path);
        given.AddVariables(new Dictionary<string, string>
        {
            ["LOGHERD_WORKERS"] = "4",
            ["LOGHERD_MAX_UPLOAD_SIZE"] = "2 MiB",
            ["LOGHERD_TOKEN"] = "a client's",
            ["LOGHERD_SPOOL"] = "a client's too",
        });
        given.Set(KnownSettings.Workers, "--workers", ["5"]);

        var settings = ServerSettings.From(given);
        Assert.Equal((5, 2 << 20, 5), (settings.Workers, settings.Blobs.MaxBytes, settings.Fetch.Timeout.TotalSeconds));
        Assert.Equal((Roles.Api | Roles.Worker, true), (settings.Roles, settings.LoadsDemo));
        Assert.Equal(["http://127.0.0.1:5080"], settings.Urls);
    }

    [Theory]
    [InlineData("--wrokers=2", "--wrokers")]
    [InlineData("--workers=many", "--workers: expected a whole number")]
    [InlineData("--roles=api,cook", "--roles: expected one of")]
    [InlineData("--urls=http://some-name:80", "--urls")]
    [InlineData("--database=mysql://me:hunter2@127.0.0.1/x", "--database")]
    [InlineData("--amqp=http://me:hunter2@127.0.0.1", "--amqp")]
    [InlineData("--amqp-label=x", "needs --amqp")]
    [InlineData("--s3-url=http://127.0.0.1:9", "needs --s3-bucket")]
    [InlineData("--fetch-allow=http://127.0.0.1/logs", "without a scheme or path")]
    [InlineData("--smtp=smtp://127.0.0.1:9", "needs --smtp-from")]
    [InlineData("--smtp-from=ci@example.com", "needs --smtp ")]
    [InlineData("--notify-allow=http://127.0.0.1/hook", "without a scheme or path")]
    [InlineData("--config=absent.json", "absent.json")]
    public async Task ABadSettingStopsStartUpAndIsNamed(string flag, string message)
    {
        var run = await CommandRun.StartAsync("serve", flag);

        Assert.Equal(ExitCodes.Usage, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Fact]
    public void AnUnknownVariableIsNamed()
    {
        var variables = new Dictionary<string, string> { ["LOGHERD_DATABSE"] = "x" };

        var refusal = Assert.Throws<SettingException>(() => new SettingValues().AddVariables(variables));

        Assert.StartsWith("Unknown setting LOGHERD_DATABSE", refusal.Message);
    }

    [Fact]
    public async Task AFolderThatIsInUseIsRefusedInPlainWords()
    {
        await using var server = await TestServer.StartAsync();

        var sameFolder = await Assert.ThrowsAsync<StartupException>(() => TestServer.StartAsync(server.Storage));

        Assert.Contains("Another Logherd", sameFolder.Message);
    }

    [Fact]
    public async Task APortThatIsInUseIsRefusedBeforeAnyWorkStarts()
    {
        await using var server = await TestServer.StartAsync();
        await using var elsewhere = await TestStorage.CreateAsync(Size.Embedded);

        var samePort = await Assert.ThrowsAsync<StartupException>(
            () => TestServer.StartAsync(elsewhere, $"urls={server.Url}"));

        Assert.Contains("--urls", samePort.Message);

        // The first thing that background work does is to record its process.
        await using var database = await elsewhere.OpenDatabaseAsync();
        Assert.Equal(
            0, await database.ReadAsync(session => session.FindAsync<long>("SELECT COUNT(*) FROM processes"), default));
    }

    [Fact]
    public async Task AnEmptyDataFolderIsClosedToOtherAccounts()
    {
        await using var server = await TestServer.StartAsync();

        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode owner = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
            Assert.Equal(owner, File.GetUnixFileMode(server.Storage.Folder));
        }
    }

    [Fact]
    public async Task ThePublicUrlIsUsedInLinks()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "public-url=https://ci.test/logherd/");

        Assert.StartsWith("https://ci.test/logherd/blobs/app/sha512/", await server.PutBlobAsync([1]));
    }

    [Fact]
    public async Task TheManualListsEverySetting()
    {
        var manual = await File.ReadAllTextAsync(Repository.PathOf("docs/reference/settings.md"));

        Assert.All(
            KnownSettings.All,
            setting =>
                Assert.Contains(setting.Kind == SettingKind.Secret ? setting.Variable : $"`{setting.Flag}", manual));
    }
}
