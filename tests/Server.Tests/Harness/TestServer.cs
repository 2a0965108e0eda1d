using Logherd.Server.Hosting;
using Logherd.Server.Settings;
using Logherd.Store.Databases;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Server.Tests;

/// <summary>The whole server on a loopback port, inside the test's process, and a client of it.</summary>
internal sealed class TestServer : TestClient, IAsyncDisposable
{
    private readonly RunningServer _server;
    private bool _ownsStorage;

    private TestServer(RunningServer server, TestStorage storage)
        : base(server.Url)
    {
        _server = server;
        Storage = storage;
    }

    public TestStorage Storage { get; }

    public Database Database => Service<Database>();

    /// <summary>Only for a server that was started with a <see cref="TestClock"/>.</summary>
    public TestClock Clock => (TestClock)Service<TimeProvider>();

    /// <param name="size">Which back ends to start it on, empty.</param>
    /// <param name="settings">Each as <c>name=value</c>, with the name of a flag.</param>
    public static Task<TestServer> StartAsync(Size size = Size.Embedded, params string[] settings) =>
        StartAsync(size, TimeProvider.System, settings);

    public static async Task<TestServer> StartAsync(Size size, TimeProvider clock, params string[] settings)
    {
        var server = await StartAsync(await TestStorage.CreateFromTemplateAsync(size), clock, settings);
        server._ownsStorage = true;
        return server;
    }

    /// <summary>Starts one more server on the same storage, or the same server again.</summary>
    public static Task<TestServer> StartAsync(TestStorage storage, params string[] settings) =>
        StartAsync(storage, TimeProvider.System, settings);

    public static async Task<TestServer> StartAsync(
        TestStorage storage, TimeProvider clock, params string[] settings) =>
        new(await RunningServer.StartAsync(SettingsFor(storage, settings), clock, default), storage);

    public static ServerSettings SettingsFor(TestStorage storage, params string[] settings)
    {
        var given = new SettingValues();
        string[] defaults = ["urls=http://127.0.0.1:0", $"admin-token={AdminToken}", "log-level=error", "workers=2"];
        string[] all = [.. defaults, .. storage.Settings, .. settings];
        foreach (var pair in all.Select(setting => setting.Split('=', 2)))
        {
            given.Set(KnownSettings.All.Single(known => known.Name == pair[0]), pair[0], [pair[1]]);
        }

        var read = ServerSettings.From(given);
        return read with
        {
            S3 = read.S3 is null
                ? null
                : read.S3 with { Credentials = TestServices.Bucket(read.S3.Bucket).Credentials },
            Notify = read.Notify with { Pace = TimeSpan.Zero },
            Fetch = read.Fetch with { FirstRetryDelay = TimeSpan.FromMilliseconds(1), MaxAttempts = 3 },
        };
    }

    public T Service<T>()
        where T : notnull => _server.Services.GetRequiredService<T>();

    public Task<long> CountRowsAsync(string table) =>
        Database.ReadAsync(session => session.FindAsync<long>($"SELECT COUNT(*) FROM {table}"), default);

    public async ValueTask DisposeAsync()
    {
        Dispose();
        await _server.DisposeAsync();
        if (_ownsStorage)
        {
            await Storage.DisposeAsync();
        }
    }
}
