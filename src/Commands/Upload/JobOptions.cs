using System.Globalization;
using Logherd.Client;
using Logherd.Commands.Ci;

namespace Logherd.Commands.Upload;

/// <summary>A job that still lacks its files.</summary>
/// <param name="Job">All that is known of it.</param>
/// <param name="Facts">Which run it is, as the job has been told.</param>
/// <param name="JobId">What tells it from the other jobs of its CI system.</param>
internal sealed record PlannedJob(Job Job, RunFacts Facts, string? JobId)
{
    private const int ShortCommitId = 12;

    /// <summary>
    /// Unless the user gave a guid, the run and the bytes make one. So the same upload is the same job, while a rerun
    /// or another shard is a job of its own on the same push.
    /// </summary>
    public Job With(UploadResult? upload, List<string> missing)
    {
        var contents = upload?.Files.Select(file => $"{file.Hash} {file.Name}") ?? [];
        Job.JobGuid ??= Identify([.. contents, .. missing]);
        Attach(Job, upload, missing);
        return Job;
    }

    /// <summary>The guid on which all steps of one CI job agree, without any of them hearing from another.</summary>
    public string GuidForSteps(string? runner) => (JobId ?? Facts.Run) is null
        ? throw new UsageException("Outside CI, --step needs a --guid that all steps of the job share.")
        : Identify(["steps", runner]);

    public static void Attach(Job job, UploadResult? upload, List<string> missing)
    {
        job.ManifestUrl = upload?.ManifestUrl;
        missing.ForEach(job.MissingFiles.Add);
        foreach (var file in upload?.Files ?? [])
        {
            job.Files[file.Name] = file.Url;
        }
    }

    private string Identify(string?[] details)
    {
        var revision = Revisions.Normalize(Job.Push!.Revision!);
        var push = revision.Length is 40 or 64 && Revisions.IsCommitId(revision) ? revision[..ShortCommitId] : revision;
        string?[] run =
            [Job.Tested, Job.Workflow, Job.Run, $"{Job.Attempt}", Job.Config, Job.Shard, $"{Job.ExitCode}"];

        // A job with none of these keeps the guid that earlier releases gave it.
        return StoredText.Identity(
            [push, Job.Name, Job.Platform, JobId, .. run.All(string.IsNullOrEmpty) ? [] : run, .. details]);
    }
}

/// <summary>
/// The options of <c>upload</c> and <c>run</c> that describe a job. What they leave out comes from CI or the checkout.
/// </summary>
internal sealed class JobOptions
{
    public const string BuildUrlProperty = "build_url";

    private readonly Flag<string> _revision = new("--revision REVISION", "The commit that was pushed [from CI or git]");
    private readonly Flag<string> _name = new("--job NAME", "The job's name, the same in every run and shard");
    private readonly Flag<string> _platform = new("--platform NAME", "What the job ran on");
    private readonly Flag<string> _branch = new("--branch NAME", "The revision's branch");
    private readonly Flag<string> _base = new("--base REVISION", "The revision or branch to compare with");
    private readonly Flag<string> _pullRequest =
        new("--pull-request NUMBER", "The pull request that it is the head of");
    private readonly Flag<string> _author = new("--author NAME", "Who pushed");
    private readonly Flag<string> _pushedAt = new("--pushed-at TIME", "When, as RFC 3339 or Unix seconds");
    private readonly Flag<string> _guid = new("--guid TEXT", "Uploads and runs with one guid join one job");
    private readonly Option<string> _result = new Flag<string>("--result RESULT", "The job's result [from its reports]")
        .AcceptOnlyFromAmong([.. Enum.GetNames<JobResult>().Select(name => name.ToLowerInvariant())]);

    private readonly Flag<string> _exitCode = new("--exit-code N", "That of the command which wrote the reports");
    private readonly Flag<bool> _noJob = new("--no-job", "Only upload, even in CI");
    private readonly RunOptions _run = new();

    /// <param name="command">Gets the options.</param>
    /// <param name="isForUpload">A run always has a job, and its command gives the result.</param>
    public JobOptions(ToolCommand command, bool isForUpload) =>
        command.Add(isForUpload ? Described.Append(_noJob) : Described.Except([_result, _exitCode]));

    private Option[] Described =>
    [
        _revision, _name, _platform, _branch, _base, _pullRequest, _author, _pushedAt, _guid, .. _run.All,
        _result, _exitCode,
    ];

    public bool IsDescribed(ClientCall call) => Described.Any(option => call.Parsed.GetResult(option) is not null);

    /// <summary>
    /// Null if there is only to be an upload. A job that was asked for but cannot be made is an error.
    /// </summary>
    public PlannedJob? Read(ClientCall call, bool isAwaited)
    {
        var isAskedFor = isAwaited || IsDescribed(call);
        if (call.Get(_noJob))
        {
            return isAskedFor ? throw new UsageException("--no-job cannot go with --wait or a job's options.") : null;
        }

        return Plan(call, defaultName: null, isAskedFor);
    }

    public PlannedJob Require(ClientCall call, string? defaultName) => Plan(call, defaultName, isAskedFor: true)!;

    private PlannedJob? Plan(ClientCall call, string? defaultName, bool isAskedFor)
    {
        var known = call.Build.About(call.Given(_revision));
        var push = ReadPush(call, known);
        var name = call.Given(_name) ?? call.Build.JobName ?? defaultName;
        if (push.Revision is null || name is null)
        {
            var missing = (push.Revision, name) switch
            {
                (null, null) => "--revision and --job",
                (null, _) => "--revision",
                _ => "--job",
            };
            return isAskedFor
                ? throw new UsageException($"A job needs {missing}, which neither CI nor a checkout gives here.")
                : null;
        }

        var job = ReadJob(call, push, name);
        var facts = _run.Read(call, known with { Branch = push.Branch }, call.Given(_base));
        facts.AddTo(job);
        return new PlannedJob(job, facts, call.Build.JobId);
    }

    private Job ReadJob(ClientCall call, ResultSet push, string name)
    {
        var job = new Job
        {
            JobGuid = call.Given(_guid),
            Push = push,
            Name = name,
            Platform = call.Given(_platform) ?? call.Build.Platform,
            Result = call.Given(_result) is { } result ? Enum.Parse<JobResult>(result, ignoreCase: true) : null,
            ExitCode = call.Given(_exitCode) is { } code ? ParseExitCode(code) : null,
            BuildSystem = call.Build.System,
        };
        if (call.Build.BuildUrl is { } url)
        {
            job.Extra[BuildUrlProperty] = url;
        }

        return job;
    }

    private ResultSet ReadPush(ClientCall call, BuildFacts known) => new()
    {
        Revision = known.Revision,
        Branch = call.Given(_branch) ?? known.Branch,
        Base = call.Given(_base) ?? known.Base,
        PullRequest = call.Given(_pullRequest) is { } number ? ParsePullRequest(number) : known.PullRequest,
        Author = call.Given(_author) ?? known.Author,
        PushedAt = call.Given(_pushedAt) is { } time ? ParseTime(time) : known.CommittedAt,
    };

    private static long ParseExitCode(string text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var code)
            ? code
            : throw new UsageException("--exit-code must be a whole number.");

    private static long ParsePullRequest(string text) =>
        CiVariables.NumberIn(text.TrimStart('#', '!'))
            ?? throw new UsageException("--pull-request must be a number from 1.");

    private static DateTimeOffset ParseTime(string text) => DateTimeOffset.FromUnixTimeMilliseconds(
        StoredTime.Parse(text) ?? throw new UsageException($"'--pushed-at' {StoredTime.Rule}."));
}
