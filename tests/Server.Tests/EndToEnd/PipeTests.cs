using System.Diagnostics;

namespace Logherd.Server.Tests;

public class PipeTests
{
    [Fact]
    public async Task SubscribeEndsWhenItsReaderDoes()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "A closed pipe is not noticed on Windows.");
        await using var server = await TestServer.StartAsync();
        await server.EventAsync(Samples.Build());
        var program = Path.Combine(AppContext.BaseDirectory, "logherd.dll");
        var start = new ProcessStartInfo("dotnet", [program, "subscribe", "push.#", "--url", server.Url, "--after=0"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        try
        {
            Assert.Contains("push.added.app", await process.StandardOutput.ReadLineAsync());
            process.StandardOutput.Close();

            await Eventually.HoldsAsync(() => process.HasExited);
            Assert.Equal(0, process.ExitCode);
        }
        finally
        {
            process.Kill();
        }
    }
}
