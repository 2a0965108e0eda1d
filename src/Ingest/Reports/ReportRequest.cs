using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Reports;

/// <summary>What a report's sender says about it, apart from its <see cref="CiRun"/>.</summary>
internal sealed record ReportRequest(
    [Description("The commit that was pushed."), MaxLength(Revisions.MaxLength)] string Revision,
    [Description("The job's name.")] string Job,
    [Description("The file's name.")] string? Name,
    [Description("Reports with one guid join one job. Without it, different bytes make another run.")]
    [MaxLength(JobSubmission.MaxGuidLength)]
    string? Guid,
    [Description("Where the job ran.")] string? Platform,
    [Description("The push's branch.")] string? Branch,
    [Description("The revision or branch to compare the push with.")] string? Base,
    [Description("The number of the pull or merge request whose head the revision is."), Range(1, long.MaxValue)]
    long? PullRequest,
    [Description("Who pushed.")] string? Author,
    [Description("When the push was made: RFC 3339 or Unix seconds.")] Timestamp? PushedAt,
    [Description("true to answer once the report is parsed.")] bool Wait = false) : IQueryParameters<ReportRequest>
{
    /// <summary>The job, still without its report, and with an empty guid if the sender gave none.</summary>
    public JobSubmission ToJob() => new()
    {
        Guid = Guid ?? "",
        Push = new PushSubmission
        {
            Revision = Revision,
            Branch = Branch,
            Base = Base,
            PullRequest = PullRequest,
            Author = Author,
            PushedAt = PushedAt?.Milliseconds,
        },
        State = JobStates.Completed,
        IsResultFromReports = true,
        Name = Job,
        Platform = Platform,
    };
}
