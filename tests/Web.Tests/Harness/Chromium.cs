[assembly: AssemblyFixture(typeof(Logherd.Web.Tests.Chromium))]

namespace Logherd.Web.Tests;

/// <summary>The system's Chromium, started once for all tests. It can reach nothing but 127.0.0.1.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Flags =
    [
        "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
        "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];

    private static readonly string? Executable = (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "chromium"))
        .FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> _running = new(LaunchAsync);

    /// <summary>A tab with cookies of its own. Skips the test where there is no Chromium.</summary>
    internal async Task<Tab> OpenAsync(TestClient server)
    {
        var isQuickLane = Environment.GetEnvironmentVariable("LOGHERD_TEST_QUICK") is not null;
        Assert.SkipWhen(isQuickLane, "scripts/test --quick starts no browser.");
        Assert.SkipWhen(Executable is null, "chromium is not on PATH; scripts/test installs it.");
        var (_, browser) = await _running.Value;
        var context = await browser.NewContextAsync(new()
        {
            BaseURL = server.Url,
            ViewportSize = new() { Width = 1280, Height = 800 },
        });
        context.SetDefaultTimeout((float)Eventually.Limit.TotalMilliseconds);
        return new Tab(await context.NewPageAsync());
    }

    public async ValueTask DisposeAsync()
    {
        if (_running.IsValueCreated)
        {
            var (driver, browser) = await _running.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    private static async Task<(IPlaywright, IBrowser)> LaunchAsync()
    {
        SetDefaultExpectTimeout((float)Eventually.Limit.TotalMilliseconds);
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Executable, Args = Flags }));
    }
}
