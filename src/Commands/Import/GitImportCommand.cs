using Logherd.Commands.Ci;

namespace Logherd.Commands.Import;

/// <summary><c>logherd import git</c>: sends a branch's history as pushes. Sending it again changes nothing.</summary>
internal sealed class GitImportCommand : ClientCommand
{
    private const int BatchSize = 250;

    private readonly Operand<string> _path = new("PATH", "A checkout or a bare repository");
    private readonly Flag<string> _branch = new("--branch NAME", "The branch, local or of origin [the current one]");
    private readonly Flag<int?> _limit = new("--limit N", "Only this many of the latest pushes [all]");

    public GitImportCommand()
        : base("git", "Import the first-parent history of a branch as pushes", example: ". --branch main --limit 500")
    {
        IsPatient = true;
        Add(_path, _branch, _limit);
        Runs(ImportAsync);
    }

    private static GitCheckout Open(ClientCall call, string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new UsageException($"There is no folder {folder}.");
        }

        // Git's own words say best what is wrong with a repository.
        var git = new GitCheckout(call.CommandEnvironment, folder);
        git.Run("rev-parse", "--git-dir");
        return git;
    }

    /// <summary>What a branch shares with the default branch stays the default branch's.</summary>
    private static int CountShared(ClientCall call, GitHistory history, List<HistoryCommit> chain)
    {
        if (history.FindOtherMainBranch() is not { } main)
        {
            return 0;
        }

        var shared =
            chain.Zip(history.ReadFirstParents(main)).TakeWhile(pair => pair.First.Id == pair.Second.Id).Count();
        if (shared > 0)
        {
            call.Printer.Note(
                $"Left out {Plural.Count(shared, "commit")} of {main}. Import those with --branch {main}.");
        }

        return shared;
    }

    private static async Task<Tally> SendAsync(
        ClientCall call, GitHistory history, List<HistoryCommit> chain, int start, Action<string, double> report)
    {
        var tally = new Tally(0, 0, 0);
        var parent = start > 0 ? chain[start - 1] : null;
        foreach (var batch in chain.Skip(start).Chunk(BatchSize))
        {
            var pushes = history.ReadPushes(batch, parent);
            var result = await call.Client.SubmitAsync(pushes, call.Cancellation);
            foreach (var rejected in result.Rejected)
            {
                call.Printer.Note($"{batch[rejected.Index].Id}: {rejected.Detail}");
            }

            var stored = pushes.Where((_, index) => result.Rejected.All(rejected => rejected.Index != index));
            var commits = stored.Sum(push => push.Commits.Count);
            tally = new Tally(
                tally.Pushes + result.Stored, tally.Commits + commits, tally.Rejected + result.Rejected.Count);
            parent = batch[^1];
            report(Plural.Count(tally.Pushes, "push", "pushes"), (double)tally.Pushes / (chain.Count - start));
        }

        return tally;
    }

    private async Task<int> ImportAsync(ClientCall call)
    {
        var limit = call.Get(_limit) ?? int.MaxValue;
        if (limit < 1)
        {
            throw new UsageException("--limit must be 1 or more.");
        }

        var folder = Path.GetFullPath(Path.Combine(call.CommandEnvironment.Folder, call.Get(_path)));
        var git = Open(call, folder);
        var branch = ReadBranch(call, git);
        var history = new GitHistory(git, branch);
        var chain = history.ReadFirstParents(branch);
        var start = Math.Max(CountShared(call, history, chain), chain.Count - limit);

        // The project is named after the repository that is imported, not after the one that we run in.
        var project = call.NamedProject ?? new BuildFacts { Repository = git.FindRepository() ?? folder }.ProjectName;
        var inProject = call with { ProjectFlag = project };
        var tally = new Tally(0, 0, 0);
        await ImportBar.ShowAsync(
            call.Printer, async report => tally = await SendAsync(inProject, history, chain, start, report));
        var counts = $"{Plural.Count(tally.Pushes, "push", "pushes")} with {Plural.Count(tally.Commits, "commit")}";
        call.Printer.Result(
            new { project, branch, tally.Pushes, tally.Commits, tally.Rejected },
            $"Imported {counts} of {branch} into {project}.");
        return tally.Rejected == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private string ReadBranch(ClientCall call, GitCheckout git) => call.Get(_branch)?.Trim() is { Length: > 0 } name
        ? name
        : git.FindBranch() ?? throw new UsageException("No branch is checked out. Name one with --branch.");

    private sealed record Tally(int Pushes, int Commits, int Rejected);
}
