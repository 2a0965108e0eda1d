using Logherd.Commands.Ci;

namespace Logherd.Commands.Upload;

/// <summary>
/// The options that say which run a job is. They are checked here, as a run that the server refuses would stay in the
/// spool for good.
/// </summary>
internal sealed class RunOptions
{
    private const int MaxNameLength = 1000;
    private const int MaxParents = 100;

    private readonly Flag<string> _tested = new("--tested COMMIT", "The merge of the revision that was checked out");
    private readonly Flag<string[]> _parents = new("--parents COMMIT,...", "The parents of what was checked out");
    private readonly Flag<string> _defaultBranch = new("--default-branch NAME", "The repository's default branch");
    private readonly Flag<string> _workflow = new("--workflow NAME", "The pipeline, the same on every branch");
    private readonly Flag<string> _run = new("--run ID", "One run of the workflow; numbers are taken to grow");
    private readonly Flag<string> _attempt = new("--attempt N", "The try of this job in that run, from 1");
    private readonly Flag<string> _config = new("--config NAME", "The leg of a matrix");
    private readonly Flag<string> _shard = new("--shard I/N", "Which part of the job this is, from 1; 1/1 for all");

    public Option[] All => [_tested, _parents, _defaultBranch, _workflow, _run, _attempt, _config, _shard];

    /// <param name="call">The command.</param>
    /// <param name="known">What is known of the job's revision.</param>
    /// <param name="givenBase">What the user gave as its base.</param>
    public RunFacts Read(ClientCall call, BuildFacts known, string? givenBase)
    {
        var git = new GitCheckout(call.CommandEnvironment);
        var code = WithTested(call, git, known) with
        {
            DefaultBranch = ReadName(call, _defaultBranch) ?? known.DefaultBranch,
        };
        var lineage = Lineage.Find(git, code, givenBase);
        return new RunFacts
        {
            Tested = code.Tested,
            Parents = ReadCommits(_parents, call.Get(_parents) ?? []) ?? code.Parents,
            ForkPoint = lineage.ForkPoint,
            Ancestors = lineage.Ancestors,
            DefaultBranch = lineage.DefaultBranch,
            Workflow = ReadName(call, _workflow) ?? call.Build.Workflow,
            Run = ReadName(call, _run) ?? call.Build.Run,
            Attempt = call.Given(_attempt) is { } attempt ? ParseAttempt(attempt) : call.Build.Attempt,
            Config = ReadName(call, _config) ?? call.Build.Config,
            Shard = (call.Given(_shard) is { } shard ? ParseShard(shard) : call.Build.Shard)?.ToString(),
        };
    }

    private static string? ReadName(ClientCall call, Option<string> option) =>
        call.Given(option) is null or { Length: <= MaxNameLength }
            ? call.Given(option)
            : throw new UsageException($"{option.Name} must have at most {MaxNameLength} characters.");

    private static string[]? ReadCommits(Option option, params string[] values)
    {
        var ids = values.SelectMany(value => value.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)).ToArray();
        if (ids.Length > MaxParents || !ids.All(IsCommitName))
        {
            throw new UsageException($"{option.Name} takes commit ids, and at most {MaxParents}.");
        }

        return ids.Length == 0 ? null : ids;

        static bool IsCommitName(string id) =>
            id.Length <= Revisions.MaxLength
            && id.All(sign => char.IsAsciiLetterOrDigit(sign) || "-_./".Contains(sign));
    }

    private static long ParseAttempt(string text) =>
        CiVariables.NumberIn(text) ?? throw new UsageException("--attempt must be a number from 1.");

    private static Shard? ParseShard(string text) => Shard.Parse(text) switch
    {
        null => throw new UsageException($"--shard {Shard.Rule}."),
        { Count: 1 } => null,
        var shard => shard,
    };

    /// <summary>The parents that were found belong to the commit that was found, and to no other.</summary>
    private BuildFacts WithTested(ClientCall call, GitCheckout git, BuildFacts known)
    {
        var tested = ReadCommits(_tested, call.Given(_tested) ?? "") switch
        {
            null => null,
            [var one] => one,
            _ => throw new UsageException("--tested takes one commit."),
        };
        if (tested is null || BuildFacts.AreSame(tested, known.Tested ?? known.Revision))
        {
            return known;
        }

        var parents = Revisions.IsCommitId(tested) ? git.FindParents(tested) : [];
        return known with
        {
            Tested = known.IsRevision(tested) ? null : tested,
            Parents = parents.Length == 0 ? null : parents,
        };
    }
}
