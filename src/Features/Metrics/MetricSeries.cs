namespace Logherd.Features.Metrics;

/// <summary>
/// The frameworks of the series that Logherd measures by itself, and of posted values that name none.
/// </summary>
internal static class MetricFrameworks
{
    public const string Jobs = "jobs";
    public const string Steps = "steps";
    public const string Properties = "properties";
    public const string Rules = "rules";
    public const string Custom = "custom";

    /// <summary>Their names, such as "duration", mean something else in each job.</summary>
    public static bool IsPerJob(string framework) => framework is Jobs or Steps or Properties or Rules;
}

internal static class AlertStatuses
{
    public const string Open = "open";
    public const string Acknowledged = "acknowledged";

    /// <summary>Values that came later no longer show the change.</summary>
    public const string Withdrawn = "withdrawn";
}

/// <summary>What senders say about a series: the columns of <c>metric_series</c> that values decide.</summary>
internal sealed record MetricSeries
{
    public const double DefaultThreshold = 2;

    /// <summary>Selects the series as detection sees it, where a user's choices win over the sender's.</summary>
    public const string EffectiveColumns = """
        id, framework, suite, test, job_name, platform, options, application, extra_options, tags, unit,
        COALESCE(chosen_lower_is_better, lower_is_better) AS lower_is_better,
        COALESCE(chosen_should_alert, should_alert) AS should_alert,
        COALESCE(chosen_alert_threshold, alert_threshold) AS alert_threshold,
        is_threshold_absolute, min_back_window, max_back_window, fore_window
        """;

    /// <summary>0 until it is stored.</summary>
    public long Id { get; init; }

    public required string Framework { get; init; }

    public required string Suite { get; init; }

    public string? Test { get; init; }

    public string? JobName { get; init; }

    public string? Platform { get; init; }

    public string? Options { get; init; }

    public string? Application { get; init; }

    /// <summary>A sorted JSON array.</summary>
    public string ExtraOptions { get; init; } = "[]";

    /// <summary>A JSON array.</summary>
    public string Tags { get; init; } = "[]";

    public string? Unit { get; init; }

    public bool LowerIsBetter { get; init; }

    public bool ShouldAlert { get; init; }

    public double? AlertThreshold { get; init; }

    public bool IsThresholdAbsolute { get; init; }

    public long? MinBackWindow { get; init; }

    public long? MaxBackWindow { get; init; }

    public long? ForeWindow { get; init; }

    public static Task<MetricSeries?> FindEffectiveAsync(Session session, long projectId, long id)
    {
        const string sql = $"SELECT {EffectiveColumns} FROM metric_series WHERE project_id = @projectId AND id = @id";
        return session.FindAsync<MetricSeries>(sql, new { projectId, id });
    }

    /// <summary>Stored, and served as Treeherder's signature hash, so it must never change.</summary>
    public string ComputeIdentity()
    {
        string?[] parts = [Framework, Suite, Test, JobName, Platform, Options, Application, ExtraOptions];
        return StoredText.Identity(Array.ConvertAll(parts, StoredText.Clean));
    }
}
