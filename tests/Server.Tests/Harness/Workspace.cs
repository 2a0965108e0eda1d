using System.Diagnostics;
using Logherd.Commands.Terminal;

namespace Logherd.Server.Tests;

/// <summary>
/// An empty folder to run client commands in, cut off from the variables and checkout of the test run.
/// </summary>
internal sealed class Workspace : IDisposable
{
    public Workspace(TestClient? server = null)
    {
        Variables = server is null ? [] : CommandRun.VariablesFor(server);
        Variables["GIT_CEILING_DIRECTORIES"] = Path.GetDirectoryName(Folder)!;
        Variables["GIT_CONFIG_NOSYSTEM"] = "1";
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("logherd-workspace-").FullName;

    public Dictionary<string, string> Variables { get; }

    public int? TerminalWidth { get; set; }

    public DateTimeOffset CommitTime { get; set; } = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public CommandEnvironment CommandEnvironment =>
        new() { Variables = Variables, Folder = Folder, TerminalWidth = TerminalWidth };

    /// <returns>The file's full path.</returns>
    public string Write(string name, string text) => Write(name, Samples.Utf8(text));

    public string Write(string name, byte[] content)
    {
        var path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, content);
        return path;
    }

    /// <param name="variables">Each as <c>NAME=value</c>.</param>
    public void Set(params string[] variables)
    {
        foreach (var pair in variables.Select(variable => variable.Split('=', 2)))
        {
            Variables[pair[0]] = pair[1];
        }
    }

    public Task<CommandRun> RunAsync(params string[] arguments) => CommandRun.StartAsync(CommandEnvironment, arguments);

    /// <summary>Makes the folder a checkout with one commit, from the first second of 2026.</summary>
    /// <returns>The commit's id.</returns>
    public string Commit(string branch, string origin)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var program = OperatingSystem.IsWindows() ? "git.exe" : "git";
        Assert.SkipUnless(folders.Any(folder => File.Exists(Path.Combine(folder, program))), "git is not installed.");
        Git("init", "--quiet", "--initial-branch", branch);
        Git("remote", "add", "origin", origin);
        Git("config", "user.name", "Test Author");
        Git("config", "user.email", "author@example.com");
        Git("commit", "--quiet", "--allow-empty", "-m", "Start");
        return Git("rev-parse", "HEAD");
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    public string Git(params string[] arguments) => GitWithInput("", arguments);

    public string GitWithInput(string input, params string[] arguments)
    {
        var start = new ProcessStartInfo("git", arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        start.Environment.Clear();
        start.Environment["GIT_CONFIG_NOSYSTEM"] = "1";
        start.Environment["GIT_COMMITTER_DATE"] = $"{CommitTime.ToUnixTimeSeconds()} +0000";
        using var git = Process.Start(start)!;
        git.StandardInput.BaseStream.Write(Samples.Utf8(input));
        git.StandardInput.Close();
        var output = git.StandardOutput.ReadToEnd();
        git.WaitForExit();
        Assert.Equal(0, git.ExitCode);
        return output.Trim();
    }
}
