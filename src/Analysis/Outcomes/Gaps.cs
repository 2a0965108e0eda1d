namespace Logherd.Analysis.Outcomes;

/// <summary>Finds what should have run on a push and has no result.</summary>
internal static class Gaps
{
    private const string RunAgain = "Run it again, with any other jobs of its name.";

    public static IEnumerable<Reason> Find(PushEvidence push) =>
    [
        .. OfWholePush(push),
        .. OfJobs(push),
        .. push.Jobs.Where(job => job.Key.ShardCount is not null)
            .GroupBy(job => (Key: job.Key.WithoutShard(), job.Code))
            .SelectMany(shards => MissingShards([.. shards])),
        .. NotRunOnNewestMerge(push),
        .. push.Expectations.SelectMany(each => each.FindUnmet(push)).DistinctBy(reason => reason.Keys[0]),
    ];

    private static IEnumerable<Reason> OfWholePush(PushEvidence push)
    {
        if (push.ResultsExpired)
        {
            const string text = "The results of this push have expired, so it cannot be judged.";
            yield return new(ReasonKind.ResultsExpired, text, "Push again, or override it.") { Keys = ["expired"] };
        }
        else if (push.Jobs.All(job => job is { Ending: JobEnding.NothingToRun, PendingLogs: 0 }))
        {
            var text = push.Jobs.Count == 0 ? "No job has reported yet." : "No job has sent a log or a report.";
            yield return new(ReasonKind.NoJobs, text, "Send the results of a job.") { Keys = ["no jobs"] };
        }
    }

    /// <summary>One reason for each job, however many of its runs went wrong and in however many ways.</summary>
    private static IEnumerable<Reason> OfJobs(PushEvidence push)
    {
        var replaced = Reruns.FindReplaced(push.Jobs);
        var ofEndings = push.Jobs.Where(job => !replaced.Contains(job.Id))
            .Select(job => (Job: job, Reason: OfEnding(job)));
        var ofFailures = push.Failures.Where(failure => failure.Blocks)
            .Select(failure => (failure.Job, Reason: failure.Gap));
        var ofShortfalls = push.Shortfalls.Select(
            shortfall => (shortfall.Job, Reason: (Reason?)OfShortfall(shortfall)));
        return ofEndings.Concat(ofFailures).Concat(ofShortfalls)
            .Where(gap => gap.Reason is not null)
            .GroupBy(gap => (gap.Job.Key, gap.Job.Code))
            .Select(gaps => gaps.First().Reason!.Of(gaps.First().Job) with
            {
                Keys = [.. gaps.SelectMany(gap => gap.Reason!.Of(gap.Job).Keys).Distinct()],
            });
    }

    /// <summary>Without numbers, a crash is a failure of the job, which a pass of that job excuses.</summary>
    private static Reason? OfEnding(JobEvidence job) => job.Ending switch
    {
        JobEnding.NoResult => new(ReasonKind.NoResult, $"There is no result from {job.Key} ({job.Result}).", RunAgain),
        JobEnding.Crashed when job.IsNumbered => Crashed(job),
        _ => null,
    };

    private static Reason OfShortfall(Shortfall found) => new(ReasonKind.TestsNotRun, found.Text, found.Remedy);

    private static IEnumerable<Reason> MissingShards(List<JobEvidence> shards)
    {
        // A later run may be split in another way.
        var latest = shards.TrueForAll(job => job.IsNumbered)
            ? Reruns.InTries(shards)[^1]
            : [shards.MaxBy(job => job.Id)!];
        foreach (var count in latest.Select(job => job.Key.ShardCount!.Value).Distinct())
        {
            var present = shards.Where(job => job.Key.ShardCount == count && IsEvidence(job))
                .Select(job => job.Key.ShardIndex);
            var missing = Enumerable.Range(1, (int)count).Select(index => (long?)index).Except(present).ToList();
            if (missing.Count > 0)
            {
                yield return MissingShards(latest[0], count, missing);
            }
        }

        static bool IsEvidence(JobEvidence job) =>
            job.Ending != JobEnding.NothingToRun || job.PendingLogs > 0 || job.Result == "skipped";
    }

    private static Reason MissingShards(JobEvidence sibling, long count, List<long?> missing)
    {
        const int maxNamed = 10;
        var job = sibling.Key.WithoutShard();
        var others = missing.Count > maxNamed ? $" and {missing.Count - maxNamed} more" : "";
        var names = string.Join(", ", missing.Take(maxNamed)) + others;
        var text = missing.Count == 1
            ? $"Shard {names}/{count} of {job} has not reported."
            : $"Of the {count} shards of {job}, {names} have not reported.";
        var reason = new Reason(ReasonKind.MissingShard, text, "Wait for the missing shards, or run them again.");
        var keys = missing.SelectMany(
            index => reason.Of(job with { ShardIndex = index, ShardCount = count }, sibling.Code).Keys);
        return reason with { JobName = job.Name, Keys = [.. keys] };
    }

    private static IEnumerable<Reason> NotRunOnNewestMerge(PushEvidence push)
    {
        var merged = push.Jobs.Where(job => job.Code is not null).ToList();
        return push.OnOldMerges.Where(job => job.Ending != JobEnding.NothingToRun)
            .Select(job => job.Key.WithoutShard())
            .Except(merged.Select(job => job.Key.WithoutShard()))
            .Select(job => new Reason(
                ReasonKind.MissingJob, $"The job {job} has not reported on the newest merge.", RunAgain)
                .Of(job, merged.Find(other => other.Key.Workflow == job.Workflow)?.Code));
    }

    public static Reason Crashed(JobEvidence job) =>
        new(ReasonKind.Crashed, $"The job {job.Key} crashed or was killed, so failures may be missing.", RunAgain);

    public static Reason Unreadable(JobEvidence job, string evidence) => new(
        ReasonKind.Unreadable,
        $"In {job.Key}: {evidence}",
        "Run it again, and have it send whole reports in a known format.");

    public static Reason Infrastructure(JobEvidence job) =>
        new(ReasonKind.Infrastructure, $"The job {job.Key} met a failure of the machine or the network.", RunAgain);
}
