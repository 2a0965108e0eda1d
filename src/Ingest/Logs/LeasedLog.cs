namespace Logherd.Ingest.Logs;

/// <summary>A pending log that one worker has taken.</summary>
internal sealed record LeasedLog : ILeasedRow
{
    public required long Id { get; init; }

    public required long ProjectId { get; init; }

    public required string Project { get; init; }

    public required long JobId { get; init; }

    /// <summary>One of <see cref="LogKinds"/>.</summary>
    public required string Kind { get; init; }

    public required string Name { get; init; }

    /// <summary>Null for a step's log that is not a blob yet.</summary>
    public required string? Url { get; init; }

    /// <summary>Known from the URL, or from an earlier download. The blob may not be there.</summary>
    public string? BlobHash { get; init; }

    /// <summary>This one included.</summary>
    public required long Attempts { get; init; }

    /// <summary>How often a worker crashed or stalled while it had this log, which may or may not be to blame.</summary>
    public long FailedAttempts { get; init; }

    public long CreatedAt { get; init; }

    /// <summary>The W3C trace context of whatever queued it.</summary>
    public string? TraceParent { get; init; }

    /// <summary>An earlier parse stored results.</summary>
    public bool WasParsed { get; init; }

    /// <summary>A step's errors are stored while it runs.</summary>
    public bool MayHaveResults => WasParsed || Kind == LogKinds.Step;

    /// <summary>It was queued again with many others.</summary>
    public bool IsReparse { get; init; }

    /// <summary>That of its project's rules when the lease was taken.</summary>
    public long RulesVersion { get; init; }

    /// <summary>Only the holder of the present lease may store an outcome.</summary>
    public required string Lease { get; init; }

    object ILeasedRow.Key => Id;
}
