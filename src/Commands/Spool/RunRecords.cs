using Logherd.Client;
using Logherd.Commands.Upload;

namespace Logherd.Commands.Spool;

/// <summary>What is known of a run before its command starts. It is kept in the spool, so it holds no token.</summary>
internal sealed record RunStart
{
    public required string JobGuid { get; init; }

    public required string JobName { get; init; }

    public required ResultSet Push { get; init; }

    public string? Platform { get; init; }

    public string? BuildSystem { get; init; }

    public string? BuildUrl { get; init; }

    /// <summary>Null in a spool that release 0.1.0 wrote.</summary>
    public RunFacts? Facts { get; init; }

    /// <summary>New for each run, so that two steps may have one name.</summary>
    public required string StepKey { get; init; }

    public required string StepName { get; init; }

    public required DateTimeOffset StartedAt { get; init; }

    public Job ToJob(JobState state)
    {
        var job = new Job
        {
            JobGuid = JobGuid,
            Name = JobName,
            Push = Push,
            Platform = Platform,
            BuildSystem = BuildSystem,
            State = state,
        };
        Facts?.AddTo(job);
        if (BuildUrl is not null)
        {
            job.Extra[JobOptions.BuildUrlProperty] = BuildUrl;
        }

        return job;
    }
}

/// <summary>What is known of a run once its command has ended.</summary>
internal sealed record RunEnd
{
    public required JobResult Result { get; init; }

    public int? ExitCode { get; init; }

    public required DateTimeOffset EndedAt { get; init; }

    public required bool EndsJob { get; init; }

    /// <summary>A closing line for the log.</summary>
    public string? Message { get; init; }

    /// <summary>The path of each file, by its name. A relative one starts at the run's folder in the spool.</summary>
    public Dictionary<string, string> Files { get; init; } = [];

    public List<string> MissingFiles { get; init; } = [];

    public Dictionary<string, string> Properties { get; init; } = [];

    public RunMetric? Metric { get; init; }
}

internal sealed record RunMetric(string Suite, double Value, string? Unit, bool LowerIsBetter);
