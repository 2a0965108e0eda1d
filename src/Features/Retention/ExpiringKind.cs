namespace Logherd.Features.Retention;

/// <summary>What a row belongs to. It expires with that.</summary>
internal enum RowOwner
{
    Job,

    /// <summary>A log, and so that log's job.</summary>
    Log,

    Push,
}

/// <summary>Some rows of one table that expire together.</summary>
/// <param name="Table">Where they are.</param>
/// <param name="Owner">What they belong to.</param>
/// <param name="Condition">Which of the owner's rows. It must not hold for a row that has been changed.</param>
/// <param name="Change">What follows SET, for rows that stay and are marked. Null for rows that are deleted.</param>
internal sealed record ExpiringRows(string Table, RowOwner Owner, string Condition = "TRUE", string? Change = null)
{
    /// <summary>Whether these are what a report counts for their kind.</summary>
    public bool IsCounted { get; init; }

    /// <param name="isChosen">Given a column, the condition that it holds the id of a chosen job or push.</param>
    public string Where(Func<string, string> isChosen)
    {
        var owned = (Owner, Table) switch
        {
            (_, "jobs" or "pushes") => isChosen("id"),
            (RowOwner.Job, _) => isChosen("job_id"),
            (RowOwner.Log, _) => $"log_id IN (SELECT id FROM logs WHERE {isChosen("logs.job_id")})",
            _ => isChosen("push_id"),
        };
        return $"{owned} AND ({Condition})";
    }
}

/// <summary>What one rule of a policy removes. A new table that holds data of jobs or pushes is added here.</summary>
internal sealed record ExpiringKind(
    Func<RetentionPolicy, RetentionRule?> RuleOf, Action<RetentionReport, long> Count, ExpiringRows[] Rows)
{
    /// <summary>Holds for a row of <c>logs</c>, unless it is a manifest or a file that turned out to be no log.</summary>
    public const string IsLog = "(logs.kind <> 'manifest' AND logs.parse_status <> 'skipped')";

    /// <summary>Holds for a row of <c>job_files</c> that is one of its job's logs.</summary>
    public const string FileIsLog = $"""
        EXISTS (
            SELECT 1
            FROM logs
            WHERE logs.job_id = job_files.job_id AND logs.identity = job_files.identity AND {IsLog}
            {Probe.EachRow})
        """;

    private const string Mark = "expired_at = @Now";
    private const string MarkResults = "results_expired_at = @Now";

    public static readonly ExpiringKind Logs = new(
        policy => policy.Logs,
        (report, count) => report.Logs += count,
        [
            new("logs", RowOwner.Job, $"expired_at IS NULL AND {IsLog}", Mark) { IsCounted = true },
            new("job_files", RowOwner.Job, $"expired_at IS NULL AND {FileIsLog}", Mark),

            // The text of a step that no worker could make into a blob.
            new("step_chunks", RowOwner.Log),
        ]);

    public static readonly ExpiringKind Files = new(
        policy => policy.Files,
        (report, count) => report.Files += count,
        [
            new("job_files", RowOwner.Job, $"expired_at IS NULL AND NOT {FileIsLog}", Mark) { IsCounted = true },
            new("logs", RowOwner.Job, $"expired_at IS NULL AND NOT {IsLog}", Mark),
            new("artifacts", RowOwner.Job, "content IS NOT NULL") { IsCounted = true },
            new("artifacts", RowOwner.Push) { IsCounted = true },
        ]);

    /// <summary>A job keeps its result and its counts.</summary>
    public static readonly ExpiringKind Results = new(
        policy => policy.Results,
        (report, count) => report.Results += count,
        [
            new("jobs", RowOwner.Job, "results_expired_at IS NULL", MarkResults) { IsCounted = true },
            new("packs", RowOwner.Log),
            new("failures", RowOwner.Job),
            new("error_lines", RowOwner.Log),
            new("log_causes", RowOwner.Log),
            new("search_pages", RowOwner.Log),
            new("logs", RowOwner.Job, "COALESCE(signature, summary) IS NOT NULL", "signature = NULL, summary = NULL"),

            // These are made from the results when they are read, and would now say that nothing failed.
            new("artifacts", RowOwner.Job, "content IS NULL"),
        ]);

    public static readonly ExpiringKind Metrics = new(
        policy => policy.Metrics,
        (report, count) => report.Metrics += count,
        [
            new("metric_values", RowOwner.Job) { IsCounted = true },
            new("metric_values", RowOwner.Push, "job_id + 0 IS NULL") { IsCounted = true },
            new("metric_alerts", RowOwner.Push),
        ]);

    /// <summary>The push stays, to say that it has expired.</summary>
    public static readonly ExpiringKind Jobs = new(
        policy => policy.Jobs,
        (report, count) => report.Jobs += count,
        [new("jobs", RowOwner.Job) { IsCounted = true }, new("overrides", RowOwner.Push)]);

    public static readonly ExpiringKind[] PartsOfJobs = [Logs, Files, Results, Metrics];
}
