using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Logherd.Commands.Ci;

internal sealed record GitCommit(string Id, string Author, string Address, DateTimeOffset Time);

/// <summary>Asks git about a checkout, by default ours. Without git or a checkout, it finds nothing.</summary>
internal sealed class GitCheckout(CommandEnvironment environment, string? folder = null)
{
    private const string Origin = "refs/remotes/origin/";

    public GitCommit? FindCommit(string revision)
    {
        var fields = TryRun("log", "-1", "--no-show-signature", "--format=%H%n%aN%n%ae%n%ct", revision, "--");
        return fields?.Split('\n') is [var id, var author, var address, var time]
            && long.TryParse(time, CultureInfo.InvariantCulture, out var at)
            ? new GitCommit(id, author, address, DateTimeOffset.FromUnixTimeSeconds(at))
            : null;
    }

    /// <summary>Read from the commit itself, since other commands hide the parents that a clone lacks.</summary>
    public string[] FindParents(string id)
    {
        const string header = "parent ";
        return
        [
            .. (TryRun("cat-file", "-p", id) ?? "").Split('\n')
                .TakeWhile(line => line != "")
                .Where(line => line.StartsWith(header, StringComparison.Ordinal))
                .Select(line => line[header.Length..]),
        ];
    }

    public string? FindDefaultBranch() =>
        CiVariables.WithoutPrefix(TryRun("symbolic-ref", "--quiet", $"{Origin}HEAD"), Origin);

    /// <summary>Origin's copy of the branch is asked, as a local one may hold commits that were never pushed.</summary>
    public string? FindMergeBase(string id, string branch) =>
        TryRun("merge-base", id, Origin + CiVariables.WithoutPrefix(CiVariables.BranchOf(branch), "origin/"));

    /// <summary>A commit and its ancestors, each with its parents, above one that the clone may lack.</summary>
    public string[] ListAncestors(string id, string? above, int limit) =>
        ListCommits(limit, above is null ? [id] : ["--ignore-missing", id, $"^{above}"]);

    public string[] ListFirstParents(string id, int limit) => ListCommits(limit, ["--first-parent", id]);

    public string? FindBranch() => TryRun("symbolic-ref", "--quiet", "--short", "HEAD");

    public string? FindRepository() => TryRun("remote", "get-url", "origin") ?? TryRun("rev-parse", "--show-toplevel");

    /// <summary>The last commit of a local branch or, without one, of origin's.</summary>
    public string? FindTip(string branch) =>
        TryRun("show-ref", "--verify", "--hash", $"refs/heads/{branch}")
        ?? TryRun("show-ref", "--verify", "--hash", Origin + branch);

    /// <summary>The output of a command that has to succeed.</summary>
    public string Run(params string[] arguments)
    {
        var (output, error) = Execute(arguments);
        return output ?? throw new UsageException($"git {arguments[0]} failed: {error}");
    }

    /// <summary>The last commits of a shallow clone are listed as if they had no parents.</summary>
    private string[] ListCommits(int limit, string[] range) =>
    [
        .. (TryRun(["rev-list", "--parents", $"--max-count={limit}", .. range, "--"])?.Split('\n') ?? [])
            .Select(line => line.Contains(' ') ? line : string.Join(' ', [line, .. FindParents(line)]))
            .Where(line => line.Contains(' ')),
    ];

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
