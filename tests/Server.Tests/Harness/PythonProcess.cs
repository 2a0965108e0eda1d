using System.Collections.Concurrent;
using System.Diagnostics;

namespace Logherd.Server.Tests;

/// <summary>A program run by Debian's Python, the one that has Debian's Python packages.</summary>
internal sealed class PythonProcess : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private readonly Process _process;

    private PythonProcess(Process process)
    {
        _process = process;
        process.OutputDataReceived += (_, line) => Lines.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => Lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Both of its streams so far.</summary>
    public ConcurrentQueue<string> Lines { get; } = [];

    /// <summary>Skips the test unless the module is installed.</summary>
    public static void Require(string module) => Assert.SkipUnless(
        Directory.Exists($"/usr/lib/python3/dist-packages/{module}"),
        $"{Python} has no {module}; scripts/test installs it.");

    /// <param name="variables">Its whole environment beside a PATH, so that no proxy of the test run's is used.</param>
    /// <param name="arguments">Python's.</param>
    public static PythonProcess Start(Dictionary<string, string> variables, params string[] arguments)
    {
        var start = new ProcessStartInfo(Python, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (name, value) in variables.Append(new("PATH", "/usr/bin:/bin")))
        {
            start.Environment[name] = value;
        }

        return new PythonProcess(Process.Start(start)!);
    }

    public static async Task RunAsync(params string[] arguments)
    {
        using var python = Start([], arguments);
        await python._process.WaitForExitAsync();
        Assert.True(python._process.ExitCode == 0, string.Join('\n', python.Lines));
    }

    /// <summary>Fails with the program's output if it ends first.</summary>
    public async Task WaitForAsync(Func<bool> condition)
    {
        await Eventually.HoldsAsync(() => condition() || _process.HasExited);
        Assert.True(condition(), string.Join('\n', Lines));
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}
