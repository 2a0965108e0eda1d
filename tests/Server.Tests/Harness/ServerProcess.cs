using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Logherd.Server.Tests;

/// <summary>The real <c>logherd serve</c>, in a process of its own.</summary>
internal sealed partial class ServerProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();
    private string _url = "";

    private ServerProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>All that it has written, to either stream.</summary>
    public string Output => string.Concat(_lines.Select(line => line + "\n"));

    public string Url => _url != "" ? _url : _url = Listening().Match(Output).Groups[1].Value;

    public bool HasExited => _process.HasExited;

    /// <summary>The tests' admin token, and these.</summary>
    public static Dictionary<string, string?> Variables(params (string Name, string? Value)[] more) =>
        more.Append(("LOGHERD_ADMIN_TOKEN", TestClient.AdminToken)).ToDictionary();

    /// <summary>
    /// Starts it on a free port and waits until it listens. It has no admin token unless the flags give one.
    /// </summary>
    public static Task<ServerProcess> StartAsync(TestStorage storage, string? adminToken, params string[] flags) =>
        StartAsync(storage, new Dictionary<string, string?> { ["LOGHERD_ADMIN_TOKEN"] = adminToken }, flags);

    /// <param name="storage">Where it keeps its data, unless the flags say otherwise.</param>
    /// <param name="variables">Added to its environment.</param>
    /// <param name="flags">Each as <c>--name=value</c>.</param>
    public static Task<ServerProcess> StartAsync(
        TestStorage storage, Dictionary<string, string?> variables, params string[] flags) =>
        Launch(storage, variables, flags).ListeningAsync();

    /// <summary>The same, with an installed command in place of the one that was built.</summary>
    public static Task<ServerProcess> StartToolAsync(string tool, TestStorage storage, string adminToken) =>
        Launch([tool], storage, new() { ["LOGHERD_ADMIN_TOKEN"] = adminToken }, []).ListeningAsync();

    /// <summary>Starts it and does not wait.</summary>
    public static ServerProcess Launch(
        TestStorage storage, Dictionary<string, string?> variables, params string[] flags) =>
        Launch(["dotnet", Path.Combine(AppContext.BaseDirectory, "logherd.dll")], storage, variables, flags);

    /// <summary>Sends SIGTERM, and waits until it has ended.</summary>
    /// <returns>Its exit code.</returns>
    public async Task<int> TerminateAsync()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        await Tool.RunAsync("sh", "-c", $"kill -TERM {_process.Id}");
        return await WaitForExitAsync();
    }

    public async Task<int> WaitForExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit);
        return _process.ExitCode;
    }

    /// <summary>Kills it with no chance to clean up.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static ServerProcess Launch(
        string[] command, TestStorage storage, Dictionary<string, string?> variables, string[] flags)
    {
        var defaults = storage.Settings.Select(setting => $"--{setting}").Append("--urls=http://127.0.0.1:0");
        string[] all = [.. defaults.ExceptBy(flags.Select(NameOf), NameOf), .. flags];
        var start = new ProcessStartInfo(command[0], [.. command[1..], "serve", .. all])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = storage.Folder,
        };
        if (all.Any(flag => NameOf(flag) == "--s3-bucket"))
        {
            start.Environment["AWS_ACCESS_KEY_ID"] = TestServices.S3AccessKey;
            start.Environment["AWS_SECRET_ACCESS_KEY"] = TestServices.S3SecretKey;
            start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        }

        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        return new ServerProcess(start);

        static string NameOf(string flag) => flag.Split('=')[0];
    }

    private async Task<ServerProcess> ListeningAsync()
    {
        try
        {
            await Eventually.HoldsAsync(() => Url != "" || HasExited);
            Assert.False(HasExited, Output);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is { } text)
        {
            _lines.Enqueue(text);
        }
    }

    [GeneratedRegex(@"listening on (\S+)")]
    private static partial Regex Listening();
}
