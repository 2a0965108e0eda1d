using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Outcomes;

/// <summary>All that a push's outcome rests on.</summary>
/// <param name="Jobs">Those on the code in question.</param>
/// <param name="Failures">Those of these jobs.</param>
internal sealed record PushEvidence(IReadOnlyList<JobEvidence> Jobs, IReadOnlyList<FailureEvidence> Failures)
{
    /// <summary>See <see cref="Reruns.OnOldMerges"/>. They only tell what the newest merge has to run.</summary>
    public IReadOnlyList<JobEvidence> OnOldMerges { get; init; } = [];

    public IReadOnlyList<Expectation> Expectations { get; init; } = [];

    /// <summary>The jobs of the last pushes up to the base. Only expectations with needs look at them.</summary>
    public IReadOnlyList<JobEvidence> BaseJobs { get; init; } = [];

    public IReadOnlyList<Shortfall> Shortfalls { get; init; } = [];

    /// <summary>The keys of what somebody has let through.</summary>
    public IReadOnlySet<string> Overridden { get; init; } = new HashSet<string>();

    /// <summary>Retention has removed results of the push, so failures may be missing.</summary>
    public bool ResultsExpired { get; init; }

    /// <summary>For a gate that runs inside one of the push's jobs, and so cannot wait for them to end.</summary>
    public bool IgnoresUnfinishedJobs { get; init; }

    /// <summary>The name of the job that the gate runs in, if it is known.</summary>
    public string? GateJob { get; init; }

    /// <summary>The evidence without any merges, if the push has jobs on its own revision.</summary>
    public PushEvidence OnOwnCode() => Jobs.All(job => job.Code is not null) ? this : this with
    {
        Jobs = [.. Jobs.Where(job => job.Code is null)],
        Failures = [.. Failures.Where(failure => failure.Job.Code is null)],
        OnOldMerges = [],
        Expectations = [.. Expectations.Where(expectation => expectation.Tested is null)],
        Shortfalls = [.. Shortfalls.Where(shortfall => shortfall.Job.Code is null)],
    };

    /// <summary>The evidence as it would be if the push had only some of its jobs.</summary>
    public PushEvidence Only(Func<JobKey, bool> isWanted) => this with
    {
        Jobs = [.. Jobs.Where(job => isWanted(job.Key))],
        Failures = [.. Failures.Where(failure => isWanted(failure.Job.Key))],
        OnOldMerges = [.. OnOldMerges.Where(job => isWanted(job.Key))],
        Expectations = [.. Expectations.Select(each => each.Only(name => isWanted(new JobKey(name, null, null))))],
        BaseJobs = [.. BaseJobs.Where(job => isWanted(job.Key))],
        Shortfalls = [.. Shortfalls.Where(shortfall => isWanted(shortfall.Job.Key))],
    };
}

/// <summary>A failure, once it has been judged.</summary>
/// <param name="Job">Where it happened.</param>
/// <param name="Verdict">Whose doing it is.</param>
/// <param name="Key">The same when a rerun fails in the same way.</param>
internal sealed record FailureEvidence(JobEvidence Job, Verdict Verdict, string Key)
{
    /// <summary>Set for a failure that says nothing of the code, but leaves some of it untested.</summary>
    public Reason? Gap { get; init; }

    public bool IsQuarantined { get; init; }

    /// <summary>A retry or a rerun on this very code passed, or for a gap, ran in whole.</summary>
    public bool HasPassed { get; init; }

    /// <summary>Before any override.</summary>
    public bool Blocks => !IsQuarantined && (Gap is null ? Verdict is Verdict.New or Verdict.Unknown : !HasPassed);
}

/// <summary>A job that failed and did not run all of its tests or steps.</summary>
/// <param name="Job">The job.</param>
/// <param name="Text">A sentence that says how that is known.</param>
internal sealed record Shortfall(JobEvidence Job, string Text)
{
    public string Remedy { get; init; } = "Run it again without stopping at the first failure. "
        + "If the tests were removed on purpose, mend the job or override the gate.";
}
