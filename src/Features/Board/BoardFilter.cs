namespace Logherd.Features.Board;

/// <summary>Which pushes and jobs a board shows. Whatever is null lets everything through.</summary>
internal sealed record BoardFilter
{
    /// <summary>The status that stands for any of the three ways to fail.</summary>
    public const string AnyFailure = "failed";

    public long? PushId { get; init; }

    public string? Branch { get; init; }

    /// <summary>Keeps the pushes that name neither a branch nor a base, beside those of <see cref="Branch"/>.</summary>
    public bool IsDefaultBranch { get; init; }

    /// <summary>A part of the author, in any case.</summary>
    public string? Author { get; init; }

    /// <summary>A part of the job's name, in any case.</summary>
    public string? Job { get; init; }

    /// <summary>The job's whole name.</summary>
    public string? ExactJob { get; init; }

    /// <summary>Leaves out the pushes that have no jobs.</summary>
    public bool NeedsJobs { get; init; }

    /// <summary>A result, a state other than completed, or <see cref="AnyFailure"/>.</summary>
    public string? Status { get; init; }

    public string? Platform { get; init; }

    public long? Tier { get; init; }

    public bool OnlyUnclassified { get; init; }

    public bool ChoosesJobs =>
        (Job ?? ExactJob ?? Status ?? Platform) is not null || Tier is not null || OnlyUnclassified || NeedsJobs;

    /// <summary>What <see cref="JobCondition"/> says of a job's name and platform.</summary>
    public bool TakesJob(string name, string? platform) =>
        name.Contains(Job ?? "", StringComparison.OrdinalIgnoreCase)
        && (ExactJob is null || name == ExactJob)
        && (Platform is null || platform == Platform);

    public string PushCondition(Session session) => All(
        PushId is null ? null : "pushes.id = @PushId",
        (IsDefaultBranch, Branch) switch
        {
            (true, _) => "pushes.branch = @Branch OR (pushes.branch IS NULL AND pushes.base IS NULL)",
            (false, not null) => "pushes.branch = @Branch",
            _ => null,
        },
        Author is null ? null : session.Contains("LOWER(pushes.author)", "LOWER(@Author)"));

    public string JobCondition(Session session) => All(
        Job is null ? null : session.Contains("LOWER(jobs.name)", "LOWER(@Job)"),
        ExactJob is null ? null : "jobs.name = @ExactJob",
        Status switch
        {
            null => null,
            AnyFailure => BoardJob.FailedSql,
            _ => $"{BoardJob.StatusSql} = @Status",
        },
        Platform is null ? null : "jobs.platform = @Platform",
        Tier is null ? null : "COALESCE(jobs.tier, 1) = @Tier",
        OnlyUnclassified ? BoardJob.UnclassifiedSql : null);

    /// <summary>The parameters of both conditions, and the statement's own.</summary>
    public Dapper.DynamicParameters Parameters(object others)
    {
        var parameters = new Dapper.DynamicParameters(new { PushId, Branch, Author, Job, ExactJob, Status, Platform, Tier });
        parameters.AddDynamicParams(others);
        return parameters;
    }

    private static string All(params string?[] conditions) =>
        string.Join(" AND ", conditions.OfType<string>().Select(condition => $"({condition})").DefaultIfEmpty("TRUE"));
}
