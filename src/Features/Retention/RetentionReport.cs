namespace Logherd.Features.Retention;

/// <summary>What a run of retention removed, or would remove.</summary>
internal sealed record RetentionReport
{
    public long Logs { get; set; }

    /// <summary>Other files of jobs, and artifacts.</summary>
    public long Files { get; set; }

    /// <summary>The number of jobs that lose their results.</summary>
    public long Results { get; set; }

    /// <summary>The number of values.</summary>
    public long Metrics { get; set; }

    public long Jobs { get; set; }

    /// <summary>The uploads that nothing needs any more.</summary>
    public long Blobs { get; set; }

    /// <summary>Their size in the store. Content that something else shares is freed only when that goes too.</summary>
    public long Bytes { get; set; }

    /// <summary>Why the run stopped early, or left objects in the store.</summary>
    public string? Warning { get; set; }

    /// <summary>Null for a dry run.</summary>
    public Timestamp? EndedAt { get; init; }
}
