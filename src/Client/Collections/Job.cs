using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>What is known of one run of a build or a test suite. Submit it again as its state changes.</summary>
public sealed class Job
{
    /// <summary>Any text that names this run, and no other in the project. Required.</summary>
    public string? JobGuid { get; set; }

    /// <summary>
    /// The push that it ran on. Required. The revision (or revision hash), branch, base, author and time are sent with
    /// the job; to store commits and extra properties, submit the push itself.
    /// </summary>
    public ResultSet? Push { get; set; }

    /// <summary>What the job is called, the same in every run.</summary>
    public string? Name { get; set; }

    /// <summary>How far it has come. The default is <see cref="JobState.Completed"/>.</summary>
    public JobState State { get; set; } = JobState.Completed;

    /// <summary>
    /// How it ended. A completed job without one takes its result from its logs and reports, and submitting it again
    /// adds files to it.
    /// </summary>
    public JobResult? Result { get; set; }

    /// <summary>A short form of its name.</summary>
    public string? Symbol { get; set; }

    /// <summary>The group of jobs that it belongs to.</summary>
    public string? GroupName { get; set; }

    /// <summary>A short form of the group's name.</summary>
    public string? GroupSymbol { get; set; }

    /// <summary>What it ran on, such as <c>linux64</c>.</summary>
    public string? Platform { get; set; }

    /// <summary>The platform's operating system.</summary>
    public string? OperatingSystem { get; set; }

    /// <summary>The platform's processor architecture.</summary>
    public string? Architecture { get; set; }

    /// <summary>Build options, such as <c>debug</c>.</summary>
    public IList<string> Options { get; } = [];

    /// <summary>The machine that ran it.</summary>
    public string? Machine { get; set; }

    /// <summary>What it built or tested.</summary>
    public string? Product { get; set; }

    /// <summary>Who asked for it.</summary>
    public string? Who { get; set; }

    /// <summary>Why it ran.</summary>
    public string? Reason { get; set; }

    /// <summary>The system that ran it, such as <c>jenkins</c>.</summary>
    public string? BuildSystem { get; set; }

    /// <summary>How much it matters, from 1, which is the most and the default.</summary>
    public int? Tier { get; set; }

    /// <summary>The commit that was checked out, where that is not the push's revision but a merge of it.</summary>
    public string? Tested { get; set; }

    /// <summary>The parents of the commit that was checked out.</summary>
    public IList<string> Parents { get; } = [];

    /// <summary>The last commit that the revision shares with the branch that it is for.</summary>
    public string? ForkPoint { get; set; }

    /// <summary>Up to 1,000 ancestors of the revision, as the lines of <c>git rev-list --parents</c>.</summary>
    public IList<string> Ancestors { get; } = [];

    /// <summary>The repository's own default branch.</summary>
    public string? DefaultBranch { get; set; }

    /// <summary>The pipeline's definition, the same in every run and on every branch.</summary>
    public string? Workflow { get; set; }

    /// <summary>One run of the workflow. Numbers are taken to grow.</summary>
    public string? Run { get; set; }

    /// <summary>The try of this job in that run, from 1.</summary>
    public long? Attempt { get; set; }

    /// <summary>The leg of a matrix.</summary>
    public string? Config { get; set; }

    /// <summary>Which part of the job this is, counted from 1, such as <c>2/5</c>.</summary>
    public string? Shard { get; set; }

    /// <summary>The exit code of the command that wrote its reports.</summary>
    public long? ExitCode { get; set; }

    /// <summary>When it was asked for.</summary>
    public DateTimeOffset? SubmittedAt { get; set; }

    /// <summary>When it started.</summary>
    public DateTimeOffset? StartedAt { get; set; }

    /// <summary>When it ended.</summary>
    public DateTimeOffset? EndedAt { get; set; }

    /// <summary>Its logs and reports by name. The server fetches and parses each.</summary>
    public IDictionary<string, Uri> Logs { get; } = new Dictionary<string, Uri>();

    /// <summary>
    /// Its files by name, with null for one that could not be uploaded. Those that are logs or reports are parsed.
    /// </summary>
    public IDictionary<string, Uri?> Files { get; } = new Dictionary<string, Uri?>();

    /// <summary>
    /// The paths and globs that should have given files and did not. They may hide failures, so a result from
    /// the job's reports is at best <see cref="JobResult.Exception"/>.
    /// </summary>
    public IList<string> MissingFiles { get; } = [];

    /// <summary>A manifest that lists its files, as <see cref="UploadResult.ManifestUrl"/> gives.</summary>
    public Uri? ManifestUrl { get; set; }

    /// <summary>Its artifacts, which need no <see cref="Artifact.JobGuid"/> here.</summary>
    public IList<Artifact> Artifacts { get; } = [];

    /// <summary>The guids of the jobs that this one made unnecessary.</summary>
    public IList<string> Coalesced { get; } = [];

    /// <summary>Properties of your own, which the server keeps and serves back.</summary>
    public JsonObject Extra { get; } = [];
}

/// <summary>How far a job has come. It never moves back, whatever the order of messages.</summary>
public enum JobState
{
    /// <summary>It waits for a machine.</summary>
    Pending,

    /// <summary>It has started.</summary>
    Running,

    /// <summary>It has ended.</summary>
    Completed,
}

/// <summary>How a job ended.</summary>
public enum JobResult
{
    /// <summary>Nobody knows.</summary>
    Unknown,

    /// <summary>All went well.</summary>
    Success,

    /// <summary>Some tests failed.</summary>
    TestFailed,

    /// <summary>The build broke.</summary>
    Busted,

    /// <summary>There was nothing to do.</summary>
    Skipped,

    /// <summary>The infrastructure failed.</summary>
    Exception,

    /// <summary>It is to be run again.</summary>
    Retry,

    /// <summary>Somebody stopped it.</summary>
    UserCancel,

    /// <summary>A later job took its place.</summary>
    Superseded,
}
