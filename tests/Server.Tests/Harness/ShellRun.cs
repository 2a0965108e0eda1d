using System.Diagnostics;

namespace Logherd.Server.Tests;

/// <summary>A shell script in a workspace, where <c>logherd</c> is the real program in a process of its own.</summary>
internal sealed class ShellRun : IDisposable
{
    private readonly Process _process;
    private readonly MemoryStream _output = new();
    private readonly Task _copying;
    private readonly Task<string> _error;

    /// <param name="workspace">Its folder is also the home, and its <c>bin</c> is on the path.</param>
    /// <param name="script">Begin it with <c>exec</c> to signal <c>logherd</c> itself.</param>
    public ShellRun(Workspace workspace, string script)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs a POSIX shell.");
        var start = new ProcessStartInfo("/bin/sh", ["-c", script])
        {
            WorkingDirectory = workspace.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var bin = Path.Combine(workspace.Folder, "bin");
        if (!File.Exists(Path.Combine(bin, "logherd")))
        {
            AddProgram(
                workspace, "logherd", $"exec dotnet '{Path.Combine(AppContext.BaseDirectory, "logherd.dll")}' \"$@\"");
        }

        start.Environment.Clear();
        start.Environment["PATH"] = $"{bin}:{Environment.GetEnvironmentVariable("PATH")}";
        start.Environment["HOME"] = workspace.Folder;
        workspace.Variables.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        _process = Process.Start(start)!;
        _copying = _process.StandardOutput.BaseStream.CopyToAsync(_output);
        _error = _process.StandardError.ReadToEndAsync();
    }

    public int Id => _process.Id;

    public StreamWriter Input => _process.StandardInput;

    /// <summary>What has been printed so far.</summary>
    public byte[] OutputBytes => _output.ToArray();

    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public static async Task<CommandRun> RunAsync(Workspace workspace, string script)
    {
        using var shell = new ShellRun(workspace, script);
        return await shell.FinishAsync();
    }

    /// <summary>It has no first line to name its interpreter, unless the script begins with one.</summary>
    public static void AddProgram(Workspace workspace, string name, string script)
    {
        var path = workspace.Write($"bin/{name}", script + "\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    /// <summary>Closes its input, and waits for its end.</summary>
    public async Task<CommandRun> FinishAsync()
    {
        Input.Close();
        await Task.WhenAll(_process.WaitForExitAsync(), _copying, _error).WaitAsync(Eventually.Limit);
        return new CommandRun(_process.ExitCode, Output, await _error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.Dispose();
    }
}
