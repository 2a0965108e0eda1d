namespace Logherd.Analysis.Outcomes;

/// <summary>What a job has in common with its reruns, apart from the code that it tested.</summary>
/// <param name="Name">Empty where it has none.</param>
/// <param name="Platform">Where it ran.</param>
/// <param name="Options">Its build options and its leg of a matrix.</param>
internal sealed record JobKey(string Name, string? Platform, string? Options)
{
    public string? Workflow { get; init; }

    public long? ShardIndex { get; init; }

    public long? ShardCount { get; init; }

    /// <summary>What the shards of one job have in common.</summary>
    public JobKey WithoutShard() => this with { ShardIndex = null, ShardCount = null };

    /// <summary>Such as "unit [py3.12] 2/5 on linux".</summary>
    public override string ToString() => string.Concat(
        Name == "" ? "a job" : Name,
        Options is null ? "" : $" [{Options}]",
        ShardIndex is null ? "" : $" {ShardIndex}/{ShardCount}",
        Platform is null ? "" : $" on {Platform}");

    /// <summary>A form for the keys that overrides store, which must not change.</summary>
    public string ToKey() => string.Join('\n', Workflow, Name, Platform, Options, ShardIndex, ShardCount);
}

internal enum JobEnding
{
    /// <summary>It may never run. If it waits for another job, that one is unfinished.</summary>
    Unscheduled,
    Unfinished,
    Passed,

    /// <summary>It came to its end, and a test or the build failed.</summary>
    Failed,

    /// <summary>It was skipped, or only uploaded files that are no reports.</summary>
    NothingToRun,

    /// <summary>It was cancelled or superseded, or ended without saying how.</summary>
    NoResult,

    /// <summary>It was killed, or went silent.</summary>
    Crashed,

    /// <summary>A report of it is missing or could not be read.</summary>
    Unreadable,
}

/// <summary>One job of a push.</summary>
/// <param name="Id">Grows in the order of arrival.</param>
/// <param name="Guid">What users know it by.</param>
/// <param name="Key">Which job it is.</param>
/// <param name="Ending">How far it came.</param>
/// <param name="Result">Its result, as users know it.</param>
internal sealed record JobEvidence(long Id, string Guid, JobKey Key, JobEnding Ending, string Result)
{
    /// <summary>The merge that it tested. Null where it tested the push's own revision.</summary>
    public string? Tested { get; init; }

    /// <summary>Like <see cref="Tested"/>, but the same for two merges of the same parents.</summary>
    public string? Code { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    /// <summary>How many of its logs have not been read yet.</summary>
    public int PendingLogs { get; init; }

    public bool HasTests { get; init; }

    /// <summary>It has no tests and no exit code, so it may only be more files from a job beside it.</summary>
    public bool IsOnlyFiles { get; init; }

    /// <summary>Its sender said which try it is, so its siblings can be told from its reruns.</summary>
    public bool IsNumbered => Run is not null || Attempt is not null;

    public bool IsFinished => Ending is not (JobEnding.Unscheduled or JobEnding.Unfinished);

    public bool HasGoneWrong => IsFinished && Ending is not (JobEnding.Passed or JobEnding.NothingToRun);
}
