namespace Logherd.Ingest.Jobs;

/// <summary>The columns of <c>jobs</c> that messages decide.</summary>
internal sealed record StoredJob : JobFields
{
    /// <summary>0 until it is inserted.</summary>
    public long Id { get; init; }

    public required string Guid { get; init; }

    public long PushId { get; init; }

    public string State { get; init; } = JobStates.Unscheduled;

    public string Result { get; init; } = JobResults.Unknown;

    public bool IsResultFromReports { get; init; }

    /// <summary>For an attempt that ended in a retry, the guid that it had while it ran.</summary>
    public string? RetryOf { get; init; }

    /// <summary>Set while it counts as ended only because it went silent.</summary>
    public long? LostAt { get; init; }

    /// <summary>A JSON object.</summary>
    public string? Properties { get; init; }

    /// <summary>Kept for <see cref="JobMerge"/>.</summary>
    public string? FieldStates { get; init; }

    /// <summary>Set by retention, and never by a message.</summary>
    public long? ResultsExpiredAt { get; init; }
}
