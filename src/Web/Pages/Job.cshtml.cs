using Logherd.Features.Board;
using Logherd.Features.History;
using Logherd.Features.Jobs;
using Logherd.Features.Logs;
using Logherd.Features.Results;
using Logherd.Features.Treeherder;
using Logherd.Features.Triage;
using Logherd.Web.Boards;
using Logherd.Web.Display;
using Logherd.Web.Jobs;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>Reads all that is known of one job. Its forms are in Job.Triage.cs.</summary>
internal sealed partial class JobPage : ProjectPage
{
    private const int FailuresPerPage = 20;
    private const int ResultsPerPage = 50;
    private const int FilesPerPage = 50;

    private long _jobId;

    public Row Job { get; private set; } = null!;

    public string Status => Job.Text("state") == JobStates.Completed ? Job.Text("result")! : Job.Text("state")!;

    public bool HasFailed => BoardJob.IsFailure(Status);

    /// <summary>Null once nothing more is expected.</summary>
    public LiveUpdates? Live { get; private set; }

    public string? PreviousUnclassified { get; private set; }

    public string? NextUnclassified { get; private set; }

    public List<JobFailure> Failures { get; private set; } = [];

    public Paging FailurePaging { get; private set; } = null!;

    public List<JobFailure> Causes { get; private set; } = [];

    /// <summary>The first errors of the steps whose logs have not been parsed yet.</summary>
    public ListPage? ErrorsSoFar { get; private set; }

    public List<Row> Logs { get; private set; } = [];

    public List<Row> UnreadLogs => Logs.FindAll(log => log.Text("parse_status") is ParseStatuses.Failed or ParseStatuses.Blocked);

    public List<StepTimeline> Timelines { get; private set; } = [];

    public List<JobDetailRow> Info { get; private set; } = [];

    public List<JobFile> Files { get; private set; } = [];

    public Paging FilePaging { get; private set; } = null!;

    public JobResultPage Results { get; private set; } = null!;

    public Paging ResultPaging { get; private set; } = null!;

    public List<Row> Notes { get; private set; } = [];

    public List<Row> BugLinks { get; private set; } = [];

    public override Task OnGetAsync() => ReadAsync(async session =>
    {
        var live = await LiveUpdates.FromNowAsync(session, Links);
        _jobId = await JobLists.RequireIdAsync(HttpContext, session);
        Job = (await ListReader.FindAsync(session, JobLists.Jobs, Own("jobs.id")))!;
        await ReadTriageAsync(session);
        await ReadAttachmentsAsync(session);
        await ReadFailuresAsync(session);
        await ReadResultsAsync(session);

        var isWaiting = Logs.Exists(log => log.Text("parse_status") is ParseStatuses.Pending or ParseStatuses.Live);
        ErrorsSoFar = isWaiting ? await ReadErrorsSoFarAsync(session) : null;
        Live = isWaiting || Job.Text("state") != JobStates.Completed || Job.Time("lost_at") is not null ? live : null;
    });

    /// <summary>What the sender said of the job, beyond the fields that the heading shows.</summary>
    public IEnumerable<(string Name, string Value)> Properties()
    {
        string[] fields =
            ["guid", "group_name", "os", "architecture", "machine", "product", "who", "reason", "build_system"];
        var own = fields.Select(name => (Name: Tones.Label(name), Value: Job.Text(name) ?? ""));
        var sent = Job.Json("properties")!.Value.EnumerateObject()
            .Select(property => (property.Name, Value: property.Value.ToString()))
            .OrderBy(property => property.Name, NaturalOrder.Instance);
        return own.Concat(sent).Where(property => property.Value != "").Distinct();
    }

    private ListScope Own(string jobIdColumn) => new(Project.Id, $"{jobIdColumn} = @jobId", new { jobId = _jobId });

    private async Task ReadTriageAsync(Session session)
    {
        Notes = (await session.ListAsync(NoteLists.Notes, Own("notes.job_id"))).Rows;
        BugLinks = (await session.ListAsync(NoteLists.BugLinks, Own("bug_links.job_id"))).Rows;
        var unclassified = new UnclassifiedJobs(session, Project.Id);
        PreviousUnclassified = await unclassified.PreviousAsync(_jobId);
        NextUnclassified = await unclassified.NextAsync(_jobId);
    }

    private async Task ReadFailuresAsync(Session session)
    {
        var paging = Paging.From(Query, FailuresPerPage, "failures");
        (Failures, var total) = await JobFailure.ReadAsync(session, Project, _jobId, paging);
        FailurePaging = paging with { Total = total, Anchor = "failures" };

        // A text log ends badly whenever a test fails, so beside failed tests its causes would only repeat them.
        var hasBrokenReport = Logs.Exists(log => log.Flag("broken") && log.Text("format") != Formats.LogFormats.Text);
        if (Status != JobResults.Success && (total == 0 || hasBrokenReport))
        {
            Causes = await JobFailure.ReadCausesAsync(session, Project, _jobId);
        }
    }

    private async Task ReadAttachmentsAsync(Session session)
    {
        var logs = await session.ListAsync(LogLists.Logs, Own("logs.job_id"), ("limit", ListQuery.MaxLimit));
        Logs =
        [
            .. logs.Rows
                .Where(log => log.Text("parse_status") != ParseStatuses.Skipped)
                .OrderBy(log => log.Text("name"), NaturalOrder.Instance),
        ];
        Timelines = (await JobSteps.LoadAsync(session, _jobId)).ConvertAll(run => StepTimeline.Of(run, session.Now));
        Info = await JobDetailRoute.LoadAsync(session, new() { [_jobId] = Job.Text("guid")! });

        var files = await session.ListAsync(JobLists.Files, Own("job_files.job_id"), ("limit", ListQuery.MaxLimit));
        Files =
            [.. files.Rows.Select(row => JobFile.From(row, Links)).OrderBy(file => file.Name, NaturalOrder.Instance)];
        FilePaging = Paging.From(Query, FilesPerPage, "files") with { Total = Files.Count, Anchor = "files" };
    }

    private Task<ListPage> ReadErrorsSoFarAsync(Session session)
    {
        var errors = LogLists.Errors with { Condition = $"logs.kind = '{LogKinds.Step}' AND logs.format IS NULL" };
        return session.ListAsync(errors, Own("logs.job_id"), ("level", "error"), ("limit", FailuresPerPage));
    }

    private async Task ReadResultsAsync(Session session)
    {
        var outcome = Array.IndexOf(PackedResults.Outcomes, Query.Text("outcome"));
        var choice = new ResultChoice(outcome < 0 ? null : outcome, Query.Text("test"), Query.Flag("slowest"));
        var paging = Paging.From(Query, ResultsPerPage, "results");
        Results = await JobResultPage.ReadAsync(session, Project.Id, _jobId, choice, paging.Offset, paging.Size);
        ResultPaging = paging with { Total = Results.Total, Anchor = "results" };
    }
}
