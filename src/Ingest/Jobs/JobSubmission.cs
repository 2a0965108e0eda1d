using System.Text.Json;
using Logherd.Ingest.Artifacts;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Jobs;

/// <summary>What describes a job. Null means that nobody has said.</summary>
internal record JobFields
{
    public string? Name { get; init; }

    public string? Symbol { get; init; }

    public string? GroupName { get; init; }

    public string? GroupSymbol { get; init; }

    public string? Platform { get; init; }

    public string? Os { get; init; }

    public string? Architecture { get; init; }

    public string? BuildPlatform { get; init; }

    public string? BuildOs { get; init; }

    public string? BuildArchitecture { get; init; }

    /// <summary>Build options such as <c>debug</c>, sorted and joined by spaces.</summary>
    public string? Options { get; init; }

    public string? Machine { get; init; }

    public string? Product { get; init; }

    public string? Who { get; init; }

    public string? Reason { get; init; }

    public string? BuildSystem { get; init; }

    public long? Tier { get; init; }

    public long? SubmittedAt { get; init; }

    public long? StartedAt { get; init; }

    public long? EndedAt { get; init; }

    /// <summary>Null where it ran on the revision itself. This and the rest are those of <see cref="CiRun"/>.</summary>
    public string? Tested { get; init; }

    /// <summary>Joined by spaces.</summary>
    public string? Parents { get; init; }

    public string? ForkPoint { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public string? Config { get; init; }

    public long? ShardIndex { get; init; }

    public long? ShardCount { get; init; }

    public long? ExitCode { get; init; }
}

/// <summary>What one message says about a job. Every dialect is translated into this.</summary>
internal sealed record JobSubmission : JobFields
{
    public const int MaxGuidLength = 255;

    public required string Guid { get; init; }

    public required PushSubmission Push { get; init; }

    /// <summary>One of <see cref="JobStates"/>.</summary>
    public required string State { get; init; }

    public string Result { get; init; } = JobResults.Unknown;

    /// <summary>The job is complete, and its reports say how it went, unless a message with a result arrives.</summary>
    public bool IsResultFromReports { get; init; }

    /// <summary>Whatever else the sender said. It is kept and served back.</summary>
    public IReadOnlyDictionary<string, JsonElement> Properties { get; init; } = new Dictionary<string, JsonElement>();

    public IReadOnlyList<LogReference> Logs { get; init; } = [];

    public IReadOnlyList<JobFile> Files { get; init; } = [];

    public string? ManifestUrl { get; init; }

    public IReadOnlyList<ReportedStep> Steps { get; init; } = [];

    public IReadOnlyList<ArtifactSubmission> Artifacts { get; init; } = [];

    /// <summary>The guids of jobs that this one made unnecessary. They keep their state and result.</summary>
    public IReadOnlyList<string> Coalesced { get; init; } = [];

    /// <summary>Likewise, but these end with the result <c>superseded</c>.</summary>
    public IReadOnlyList<string> Superseded { get; init; } = [];
}

/// <summary>A file that a job produced.</summary>
/// <param name="Name">Any text.</param>
/// <param name="Url">Null for a file whose upload was refused or skipped.</param>
internal sealed record JobFile(string Name, string? Url)
{
    /// <summary>The sender has named its logs apart, so this one is not fetched whatever its name suggests.</summary>
    public bool IsOnlyLinked { get; init; }

    /// <summary>Its name is a path or glob that found nothing, so nobody knows whether reports are missing with it.</summary>
    public bool IsMissing { get; init; }
}

/// <summary>A log of a job, and where to get it.</summary>
internal sealed record LogReference(string Name, string Url)
{
    /// <summary>One of <see cref="LogKinds"/>.</summary>
    public string Kind { get; init; } = LogKinds.Log;

    /// <summary>A sender that has parsed the log itself can keep it out of the queue.</summary>
    public string ParseStatus { get; init; } = ParseStatuses.Pending;
}
