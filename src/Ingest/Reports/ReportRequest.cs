using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Reports;

/// <summary>What a report's sender says about it.</summary>
internal sealed record ReportRequest(PushSubmission Push, string JobName)
{
    public static readonly ParameterDescription[] Parameters =
    [
        new("revision", "The commit that was tested.", IsRequired: true),
        new("job", "The job's name.", IsRequired: true),
        new("name", "The file's name.", IsRequired: false),
        new(
            "guid",
            "Reports with one guid join one job. Without it, different bytes make another run.",
            IsRequired: false),
        new("platform", "Where the job ran.", IsRequired: false),
        new("branch", "The push's branch.", IsRequired: false),
        new("base", "The revision or branch to compare the push with.", IsRequired: false),
        new("pull_request", "The number of the pull or merge request whose head the revision is.", IsRequired: false),
        new("author", "Who pushed.", IsRequired: false),
        new("pushed_at", "When the push was made: RFC 3339 or Unix seconds.", IsRequired: false),
        new("wait", "true to answer once the report is parsed.", IsRequired: false),
    ];

    public string? FileName { get; init; }

    public string? Guid { get; init; }

    public string? Platform { get; init; }

    public bool Waits { get; init; }

    public static ReportRequest Read(IQueryCollection query)
    {
        query.AllowOnly([.. Parameters.Select(parameter => parameter.Name)]);
        var push = new PushSubmission
        {
            Revision = query.RequiredText("revision", Revisions.MaxLength),
            Branch = query.Text("branch"),
            Base = query.Text("base"),
            PullRequest = query.Whole("pull_request", 1, long.MaxValue),
            Author = query.Text("author"),
            PushedAt = query.Time("pushed_at"),
        };
        return new ReportRequest(push, query.RequiredText("job"))
        {
            FileName = query.Text("name"),
            Guid = query.Text("guid", JobSubmission.MaxGuidLength),
            Platform = query.Text("platform"),
            Waits = query.Flag("wait"),
        };
    }
}
