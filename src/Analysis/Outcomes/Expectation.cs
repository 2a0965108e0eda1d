namespace Logherd.Analysis.Outcomes;

/// <summary>What a gate knows should have run. It is stored as JSON.</summary>
/// <param name="Jobs">The names of the jobs that must have reported.</param>
/// <param name="Needs">How the CI system says that each job ended: success, failure, cancelled or skipped.</param>
internal sealed record Expectation(IReadOnlyList<string> Jobs, IReadOnlyDictionary<string, string> Needs)
{
    /// <summary>The merge that the gate's own run tests.</summary>
    public string? Tested { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public Expectation Only(Func<string, bool> isWanted) =>
        this with { Jobs = [.. Jobs.Where(isWanted)], Needs = Needs.Where(need => isWanted(need.Key)).ToDictionary() };

    public bool Names(JobKey job) => Jobs.Concat(Needs.Keys).Any(name => IsNamed(job, name));

    /// <summary>All in which the push falls short of this.</summary>
    public IEnumerable<Reason> FindUnmet(PushEvidence push) =>
        Jobs.Where(name => !push.Jobs.Any(job => IsNamed(job.Key, name) && IsOnItsCode(job) && HasReported(job)))
            .Select(name => Missing(name, $"The expected job {name} has not reported."))
            .Concat(Needs.OrderBy(need => need.Key, StringComparer.Ordinal)
                .SelectMany(need => Check(need.Key, need.Value, push)));

    /// <summary>GitLab calls the legs of "unit" "unit: [a, b]".</summary>
    private static bool IsNamed(JobKey job, string name) =>
        job.Name == name || job.Name.StartsWith($"{name}: [", StringComparison.Ordinal);

    /// <summary>Pictures from a job are no word of how it went.</summary>
    private static bool HasReported(JobEvidence job) => job.Ending != JobEnding.NothingToRun || job.PendingLogs > 0;

    private bool IsOnItsCode(JobEvidence job) =>
        Tested is null || job.Tested == Tested || (Run is not null && job.Run == Run);

    private Reason Missing(string name, string text, string remedy = "Run it, and have it send its results.") =>
        new Reason(ReasonKind.MissingJob, text, remedy).Of(new JobKey(name, null, null) { Workflow = text }, Tested);

    private IEnumerable<Reason> Check(string name, string result, PushEvidence push)
    {
        var named = push.Jobs.Where(job => IsNamed(job.Key, name) && IsOfItsWorkflow(job.Key) && HasReported(job))
            .ToList();
        if (named.Exists(
            job => job.IsNumbered && job.Tested == Tested && Reruns.IsAfter((job.Run, job.Attempt), (Run, Attempt))))
        {
            // It has been run again since, and what it sent then is judged like any job.
            return [];
        }

        var own = named.FindAll(job => Run is null || job.Run is null ? IsOnItsCode(job) : job.Run == Run);
        var onBase = push.BaseJobs.Where(job => IsNamed(job.Key, name) && IsOfItsWorkflow(job.Key)).ToList();
        return result switch
        {
            "success" when own.Count == 0 && onBase.Count > 0 =>
                [Missing(name, $"The job {name} succeeded but sent no results, as it did on the base.")],
            "success" => [],
            "failure" => CheckFailed(name, own, onBase),
            "skipped" when own.Count > 0 => [],
            "skipped" => [Missing(name, $"The job {name} was skipped.", "Run it, or name it with --allow-skipped.")],
            _ => [Missing(name, $"The job {name} did not run to its end ({result}).", "Run it again.")],
        };
    }

    private bool IsOfItsWorkflow(JobKey job) => Workflow is null || job.Workflow is null || job.Workflow == Workflow;

    /// <summary>
    /// One result stands for a whole matrix, so a leg that died in silence can hide behind one that failed.
    /// </summary>
    private IEnumerable<Reason> CheckFailed(string name, List<JobEvidence> own, List<JobEvidence> onBase)
    {
        var latest = own.GroupBy(job => job.Key).SelectMany(runs => Reruns.InTries(runs)[^1]);
        if (!latest.Any(job => job.HasGoneWrong || !job.IsFinished || job.PendingLogs > 0))
        {
            return [Unexplained(name, own)];
        }

        var here = CountLegs(own);
        return CountLegs(onBase)
            .Where(leg => here.GetValueOrDefault(leg.Key) < leg.Value)
            .Select(leg => Missing(
                name, $"The job {name} failed, and fewer runs of {leg.Key} have reported than on the base."));
    }

    /// <summary>
    /// A sibling's failure from an earlier try may be the one that is meant. But that sibling may also be the one that
    /// passed since, and then failed in a step that sent nothing.
    /// </summary>
    private Reason Unexplained(string name, List<JobEvidence> own)
    {
        var replaced = Reruns.FindReplaced(own);
        return own.Exists(job => job.HasGoneWrong && !replaced.Contains(job.Id))
            ? Missing(
                name,
                $"The job {name} failed, but the legs that ran last passed, and nothing tells which legs they were.",
                "Run all of its legs again, or give each its own --config.")
            : Missing(name, $"The job {name} failed, and sent nothing that says why.", "Mend it, and run it again.");
    }

    /// <summary>
    /// For each leg, how many siblings it has in the shard that has fewest. Missing shards are found elsewhere.
    /// </summary>
    private static Dictionary<JobKey, int> CountLegs(List<JobEvidence> jobs) => jobs
        .GroupBy(job => job.Key.WithoutShard() with { Workflow = null })
        .ToDictionary(leg => leg.Key, leg => leg.GroupBy(job => job.Key).Min(MostInOneTry));

    private static int MostInOneTry(IEnumerable<JobEvidence> jobs) => jobs
        .Where(job => job.IsNumbered && (job.HasGoneWrong || !job.IsOnlyFiles))
        .CountBy(job => (job.Code, job.Run, job.Attempt))
        .Select(siblings => siblings.Value)
        .DefaultIfEmpty(1)
        .Max();
}
