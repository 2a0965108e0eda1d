using System.Diagnostics;

namespace Logherd.Server.Tests;

/// <summary>Runs another program to its end.</summary>
internal static class Tool
{
    public static async Task RunAsync(string program, params string[] arguments)
    {
        var complaint = await TryAsync(program, arguments);
        Assert.True(complaint is null, $"{program} {string.Join(' ', arguments)} failed: {complaint}");
    }

    /// <returns>Null if it succeeded, else what it said.</returns>
    public static async Task<string?> TryAsync(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var said = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0 ? null : string.Concat(said);
    }
}
