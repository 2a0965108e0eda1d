using Logherd.Features.Artifacts;
using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Features.Jobs;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Triage;
using Logherd.Web.Boards;
using Logherd.Web.Display;
using Logherd.Web.Jobs;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>Reads all that is known of one job. Its forms are in Job.Triage.cs.</summary>
internal sealed partial class JobPage(
    JobQueries jobs,
    UnclassifiedJobs unclassified,
    EventStream events,
    LogQueries logs,
    ResultQueries failures,
    JobResultQueries results,
    ArtifactQueries artifacts,
    Suggestions suggestions,
    Notes notes,
    BugLinks bugLinks,
    KnownIssues issues,
    Quarantines quarantines,
    TimeProvider clock) : ProjectPage
{
    private const int FailuresPerPage = 20;
    private const int ResultsPerPage = 50;
    private const int FilesPerPage = 50;
    private const int MaxCauses = 5;

    public Job Job { get; private set; } = null!;

    public string Status => Job.State == JobStates.Completed ? Job.Result : Job.State;

    public bool HasFailed => BoardJob.IsFailure(Status);

    /// <summary>Null once nothing more is expected.</summary>
    public LiveUpdates? Live { get; private set; }

    public string? PreviousUnclassified { get; private set; }

    public string? NextUnclassified { get; private set; }

    public List<JobFailure> Failures { get; private set; } = [];

    public Paging FailurePaging { get; private set; } = null!;

    public List<JobFailure> Causes { get; private set; } = [];

    /// <summary>The first errors of the steps whose logs have not been parsed yet.</summary>
    public ListPage<LogError>? ErrorsSoFar { get; private set; }

    public List<Log> Logs { get; private set; } = [];

    public List<Log> UnreadLogs =>
        Logs.FindAll(log => log.ParseStatus is ParseStatuses.Failed or ParseStatuses.Blocked);

    public List<StepTimeline> Timelines { get; private set; } = [];

    public List<JobInfoEntry> Info { get; private set; } = [];

    public List<JobFile> Files { get; private set; } = [];

    public Paging FilePaging { get; private set; } = null!;

    public List<TestResult> Results { get; private set; } = [];

    public Paging ResultPaging { get; private set; } = null!;

    public override async Task OnGetAsync()
    {
        var live = await LiveUpdates.FromNowAsync(events, Links, Aborted);
        Job = await jobs.GetAsync(Project, JobGuid, Aborted);
        await ReadRemarksAsync();
        await ReadTriageAsync();
        await ReadAttachmentsAsync();
        if (!Job.ResultsExpired)
        {
            await ReadFailuresAsync();
            await ReadResultsAsync();
        }

        var isWaiting = Logs.Exists(log => log.ParseStatus is ParseStatuses.Pending or ParseStatuses.Live);
        if (isWaiting)
        {
            ErrorsSoFar = await logs.ErrorsSoFar(Project, Job.Guid).ReadAsync(FailuresPerPage, offset: 0, Aborted);
        }

        Live = isWaiting || Job.State != JobStates.Completed || Job.LostAt is not null ? live : null;
    }

    /// <summary>What the sender said of the job, beyond the fields that the heading shows.</summary>
    public IEnumerable<(string Name, string Value)> Properties()
    {
        (string Name, string? Value)[] own =
        [
            ("guid", Job.Guid), ("group name", Job.GroupName), ("os", Job.Os), ("architecture", Job.Architecture),
            ("machine", Job.Machine), ("product", Job.Product), ("who", Job.Who), ("reason", Job.Reason),
            ("build system", Job.BuildSystem), ("workflow", Job.Workflow), ("run", Job.Run),
            ("attempt", $"{Job.Attempt}"),
            ("config", Job.Config), ("shard", Job.Shard), ("tested", Job.Tested), ("exit code", $"{Job.ExitCode}"),
        ];
        var sent = Job.Properties.EnumerateObject()
            .Select(property => (property.Name, Value: property.Value.ToString()))
            .OrderBy(property => property.Name, NaturalOrder.Instance);
        return own.Select(property => (property.Name, Value: property.Value ?? ""))
            .Concat(sent)
            .Where(property => property.Value != "")
            .Distinct();
    }

    private async Task ReadTriageAsync()
    {
        PreviousUnclassified = await unclassified.PreviousAsync(Project, Job.Id, Aborted);
        NextUnclassified = await unclassified.NextAsync(Project, Job.Id, Aborted);
    }

    private async Task ReadAttachmentsAsync()
    {
        var allLogs = await logs.OfJob(Project, Job.Guid).TakeAsync(ListGrammar.MaxLimit, Aborted);
        allLogs.RemoveAll(log => log.ParseStatus == ParseStatuses.Skipped);
        Logs = [.. allLogs.OrderBy(log => log.Name, NaturalOrder.Instance)];

        var steps = await jobs.Steps(Project, Job.Guid).TakeAsync(long.MaxValue, Aborted);
        Timelines = StepTimeline.AllOf(steps, clock.GetUtcNow());
        Info = await artifacts.JobInfoAsync(Job, Aborted);

        var files = await jobs.Files(Project, Job.Guid).TakeAsync(ListGrammar.MaxLimit, Aborted);
        Files = [.. files.OrderBy(file => file.Name, NaturalOrder.Instance)];
        FilePaging = Paging.From(Query, FilesPerPage, "files") with { Total = Files.Count, Anchor = "files" };
    }

    private async Task ReadFailuresAsync()
    {
        var paging = Paging.From(Query, FailuresPerPage, "failures") with { Anchor = "failures" };
        (var page, FailurePaging) = await failures.FailuresOfJob(Project, Job.Guid).ReadAsync(paging, Aborted);
        Failures = await SuggestAsync(page.ConvertAll(JobFailure.Of));

        // A text log ends badly whenever a test fails, so beside failed tests its causes would only repeat them.
        var hasBrokenReport = Logs.Exists(log => log is { Broken: true, Format: not Formats.LogFormats.Text });
        if (Status != JobResults.Success && (FailurePaging.Total == 0 || hasBrokenReport))
        {
            var causes = await logs.ErrorsOfJob(Project, Job.Guid)
                .Where(error => error.CauseRank, FilterOperator.Ge, 1)
                .OrderBy(error => error.CauseRank)
                .TakeAsync(MaxCauses, Aborted);
            Causes = await SuggestAsync([.. causes.Select(JobFailure.Of).DistinctBy(cause => cause.Signature)]);
        }
    }

    private async Task ReadResultsAsync()
    {
        var outcome = (RunOutcome?)EnumNames.Parse(typeof(RunOutcome), Query.Text("outcome") ?? "");
        var choice = new ResultChoice(outcome, Query.Text("test"), Query.Flag("slowest"));
        var paging = Paging.From(Query, ResultsPerPage, "results");
        (var total, Results) = await results.BrowseAsync(Project, JobGuid, choice, paging.Offset, paging.Size, Aborted);
        ResultPaging = paging with { Total = total, Anchor = "results" };
    }
}
