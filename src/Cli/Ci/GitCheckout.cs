using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Logherd.Cli;

internal sealed record GitCommit(string Id, string Author, DateTimeOffset Time);

/// <summary>Asks git about the checkout that we run in. Without git or a checkout, every answer is null.</summary>
internal sealed class GitCheckout(Surroundings surroundings)
{
    public GitCommit? FindCommit(string revision)
    {
        var lines = Ask("log", "-1", "--no-show-signature", "--format=%H%n%aN%n%ct", revision, "--")?.Split('\n');
        return lines is [var id, var author, var time] && long.TryParse(time, CultureInfo.InvariantCulture, out var at)
            ? new GitCommit(id, author, DateTimeOffset.FromUnixTimeSeconds(at))
            : null;
    }

    public string? FindBranch() => Ask("symbolic-ref", "--quiet", "--short", "HEAD");

    public string? FindRepository() => Ask("remote", "get-url", "origin") ?? Ask("rev-parse", "--show-toplevel");

    private string? Ask(params string[] arguments)
    {
        var start = new ProcessStartInfo("git", arguments)
        {
            WorkingDirectory = surroundings.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        start.Environment.Clear();
        foreach (var (name, value) in surroundings.Variables)
        {
            start.Environment[name] = value;
        }

        try
        {
            using var git = Process.Start(start)!;
            git.BeginErrorReadLine();
            var answer = git.StandardOutput.ReadToEnd().Trim();
            git.WaitForExit();
            return git.ExitCode == 0 && answer != "" ? answer : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
