using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Jobs;

/// <summary>Which run of a job this is, and on which code. A sender may leave out any of it.</summary>
internal sealed record CiRun(
    [Description("The commit that was checked out, where that is not the revision but a merge of it."), CommitId]
    string? Tested = null,
    [Description("The parents of the commit that was checked out, with commas between them."), CommitIds]
    string[]? Parents = null,
    [Description("The last commit that the revision shares with the branch that it is for."), CommitId]
    string? ForkPoint = null,
    [Description("Ancestors of the revision, as the lines of 'git rev-list --parents'."), GraphLines]
    List<GraphCommit>? Ancestors = null,
    [Description("The repository's own default branch."), MaxLength(CiRun.MaxLength)]
    string? DefaultBranch = null,
    [Description("The pipeline's definition, the same in every run."), MaxLength(CiRun.MaxLength)]
    string? Workflow = null,
    [Description("One run of the workflow. Numbers are taken to grow."), MaxLength(CiRun.MaxLength)]
    string? Run = null,
    [Description("The try of this job in that run, from 1."), Range(1, long.MaxValue)]
    long? Attempt = null,
    [Description("The leg of a matrix."), MaxLength(CiRun.MaxLength)]
    string? Config = null,
    [Description("I/N: which of N parts of the job this is, from 1."), ShardText]
    Shard? Shard = null,
    [Description("The exit code of the command that wrote the reports.")]
    long? ExitCode = null) : IQueryParameters<CiRun>
{
    private const int MaxLength = 1000;

    /// <summary>
    /// What tells this job from others of its name that sent the same bytes. Empty if the sender gave none.
    /// </summary>
    public string?[] Identity =>
        this with { DefaultBranch = null, ForkPoint = null, Ancestors = null, Parents = null } == new CiRun()
        ? []
        : [Tested, Workflow, Run, $"{Attempt}", Config, $"{Shard}", $"{ExitCode}"];

    public JobSubmission AddTo(JobSubmission job)
    {
        var revision = job.Push.Revision is { } given ? Revisions.Normalize(given) : null;
        var tested = revision is not null && Tested is not null && Revisions.AreSame(Tested, revision) ? null : Tested;
        var commit = Tested ?? revision;
        GraphCommit[] checkedOut = Parents is null || commit is null
            ? []
            : [new GraphCommit(commit, Parents) { MergeOf = tested is null ? null : revision }];
        return job with
        {
            Push = job.Push with
            {
                // A request to merge the default branch elsewhere must not change what its pushes are judged against.
                Base = tested is not null && job.Push.Branch == DefaultBranch && DefaultBranch is not null
                    ? null
                    : job.Push.Base,
                DefaultBranch = DefaultBranch,
                ForkPoint = ForkPoint,
                Graph = [.. checkedOut, .. Ancestors ?? []],
            },
            Tested = tested,
            Parents = Parents is null ? null : string.Join(' ', Parents),
            ForkPoint = ForkPoint,
            Workflow = Workflow,
            Run = Run,
            Attempt = Attempt,
            Config = Config,
            ShardIndex = Shard?.Index,
            ShardCount = Shard?.Count,
            ExitCode = ExitCode,
        };
    }
}

internal sealed class CommitIdAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) => CommitIdsAttribute.ReadIds(field) switch
    {
        [] => null,
        [var id] => id,
        _ => throw field.Invalid("must be one commit"),
    };
}

/// <summary>An array of commits, or text with commas or spaces between them.</summary>
internal sealed class CommitIdsAttribute : ReadsAttribute
{
    private const int MaxIds = 100;

    public static string[] ReadIds(JsonInput field)
    {
        string[] ids =
        [
            .. (field.IsArray ? field.Items() : [field])
                .SelectMany(item => (item.Text() ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
                .Select(Revisions.Normalize),
        ];
        return ids.Length <= MaxIds && ids.All(IsCommitName)
            ? ids
            : throw field.Invalid($"must be commit ids, and at most {MaxIds}");
    }

    private static bool IsCommitName(string id) =>
        id.Length is > 0 and <= Revisions.MaxLength
            && id.All(sign => char.IsAsciiLetterOrDigit(sign) || "-_./".Contains(sign));

    public override object? Read(JsonInput field) => ReadIds(field) is { Length: > 0 } ids ? ids : null;
}

internal sealed class GraphLinesAttribute : ReadsAttribute
{
    private const int MaxLines = 1000;

    public override object? Read(JsonInput field)
    {
        var lines = field.Items().Select(CommitIdsAttribute.ReadIds).Where(ids => ids.Length > 0).ToList();
        return lines.Count <= MaxLines
            ? lines.ConvertAll(ids => new GraphCommit(ids[0], ids[1..]))
            : throw field.Invalid($"must have at most {MaxLines} items");
    }
}

internal sealed class ShardTextAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) =>
        field.Text() is { } text ? Shard.Parse(text) ?? throw field.Invalid(Shard.Rule) : null;
}
