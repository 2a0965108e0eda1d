using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Logherd.Commands.Ci;

internal sealed record GitCommit(string Id, string Author, DateTimeOffset Time);

/// <summary>Asks git about a checkout, by default ours. Without git or a checkout, it finds nothing.</summary>
internal sealed class GitCheckout(CommandEnvironment environment, string? folder = null)
{
    public GitCommit? FindCommit(string revision)
    {
        var lines = TryRun("log", "-1", "--no-show-signature", "--format=%H%n%aN%n%ct", revision, "--")?.Split('\n');
        return lines is [var id, var author, var time] && long.TryParse(time, CultureInfo.InvariantCulture, out var at)
            ? new GitCommit(id, author, DateTimeOffset.FromUnixTimeSeconds(at))
            : null;
    }

    public string? FindBranch() => TryRun("symbolic-ref", "--quiet", "--short", "HEAD");

    public string? FindRepository() => TryRun("remote", "get-url", "origin") ?? TryRun("rev-parse", "--show-toplevel");

    /// <summary>The last commit of a local branch or, without one, of origin's.</summary>
    public string? FindTip(string branch) =>
        TryRun("show-ref", "--verify", "--hash", $"refs/heads/{branch}")
        ?? TryRun("show-ref", "--verify", "--hash", $"refs/remotes/origin/{branch}");

    /// <summary>The output of a command that has to succeed.</summary>
    public string Run(params string[] arguments)
    {
        var (output, error) = Execute(arguments);
        return output ?? throw new UsageException($"git {arguments[0]} failed: {error}");
    }

    private string? TryRun(params string[] arguments) =>
        Execute(arguments).Output?.Trim() is { Length: > 0 } answer ? answer : null;

    private (string? Output, string Error) Execute(string[] arguments)
    {
        var start = new ProcessStartInfo("git", arguments)
        {
            WorkingDirectory = folder ?? environment.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        start.Environment.Clear();
        foreach (var (name, value) in environment.Variables)
        {
            start.Environment[name] = value;
        }

        try
        {
            using var git = Process.Start(start)!;
            var error = new StringBuilder();
            git.ErrorDataReceived += (_, line) => error.AppendLine(line.Data);
            git.BeginErrorReadLine();
            var output = git.StandardOutput.ReadToEnd();
            git.WaitForExit();
            return (git.ExitCode == 0 ? output : null, error.ToString().Trim());
        }
        catch (Win32Exception fault)
        {
            return (null, fault.Message);
        }
    }
}
