using Logherd.Features.Jobs;

namespace Logherd.Features.History;

/// <summary>A job, as far as it tells runs apart.</summary>
internal class WindowJob
{
    public const string Columns = $"""
        id, push_id, COALESCE(name, '') AS name, platform, {Job.OptionsAndConfigSql} AS options, tested, workflow, run,
        attempt, shard_index, shard_count
        """;

    public required long Id { get; init; }

    public required long PushId { get; init; }

    /// <summary>Empty where it has none.</summary>
    public required string Name { get; init; }

    public string? Platform { get; init; }

    /// <summary>Its build options and its leg of a matrix.</summary>
    public string? Options { get; init; }

    public string? Tested { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public long? ShardIndex { get; init; }

    public long? ShardCount { get; init; }

    /// <summary>The same for a job's reruns, and for its like on other pushes.</summary>
    public (string Name, string? Platform, string? Options) Kind => (Name, Platform, Options);

    /// <summary>Its sender said which try it is, so its siblings can be told from its reruns.</summary>
    public bool IsNumbered => Run is not null || Attempt is not null;

    /// <summary>The same for its siblings. Without numbers, each job is a try of its own.</summary>
    public (long PushId, string? Run, long Attempt) Try => (PushId, Run, IsNumbered ? Attempt ?? 1 : -Id);
}
