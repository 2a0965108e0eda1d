using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>The real <c>logherd serve</c>, in a process of its own.</summary>
internal sealed partial class ServerProcess : IDisposable
{
    private readonly Process _process;
    private volatile string _output = "";

    private ServerProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _output += line.Data + "\n";
        _process.BeginOutputReadLine();
    }

    public string Output => _output;

    public string Url => Listening().Match(Output).Groups[1].Value;

    /// <summary>
    /// Starts it on a free port and waits until it listens. It has no admin token unless the flags give one.
    /// </summary>
    public static Task<ServerProcess> StartAsync(TestStorage storage, string? adminToken, params string[] flags) =>
        LaunchAsync(["dotnet", Path.Combine(AppContext.BaseDirectory, "logherd.dll")], storage, adminToken, flags);

    /// <summary>The same, with an installed command in place of the one that was built.</summary>
    public static Task<ServerProcess> StartToolAsync(string tool, TestStorage storage, string adminToken) =>
        LaunchAsync([tool], storage, adminToken, []);

    /// <summary>Kills it with no chance to clean up.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static async Task<ServerProcess> LaunchAsync(
        string[] command,
        TestStorage storage,
        string? adminToken,
        string[] flags)
    {
        var settings = storage.Settings.Select(setting => $"--{setting}");
        var start = new ProcessStartInfo(command[0], [.. command[1..], "serve", "--urls=http://127.0.0.1:0", .. settings, .. flags])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = storage.Folder,
        };
        start.Environment["LOGHERD_ADMIN_TOKEN"] = adminToken;
        if (storage.Size == Size.Scaled)
        {
            start.Environment["AWS_ACCESS_KEY_ID"] = TestServices.S3AccessKey;
            start.Environment["AWS_SECRET_ACCESS_KEY"] = TestServices.S3SecretKey;
            start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        }

        var server = new ServerProcess(start);
        await Eventually.HoldsAsync(() => server.Url != "" || server._process.HasExited);
        Assert.False(server._process.HasExited, server.Output);
        return server;
    }

    [GeneratedRegex(@"listening on (\S+)")]
    private static partial Regex Listening();
}
