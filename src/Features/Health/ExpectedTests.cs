using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>
/// The tests that a job should run, going by the pushes that lead to the base. The base alone is not enough: if the job
/// failed there too, it may have stopped at the same place.
/// </summary>
internal sealed class ExpectedTests(List<HistoryPush> earlier, ILookup<string, EndedJob> earlierJobs, JobTests tests)
{
    /// <summary>Reads the earlier runs of all the named jobs in one pass over those pushes.</summary>
    public static async Task<ExpectedTests> LoadAsync(
        Session session, List<HistoryPush> earlier, List<string> names, JobTests tests)
    {
        var pushIds = session.List(earlier.Select(push => push.Id));
        var condition = $"tested IS NULL AND tests > 0 AND {JobEndings.IsNamed(session)}";
        var jobs = names.Count == 0 ? [] : await JobEndings.LoadAsync(session, pushIds, condition, names);
        return new ExpectedTests(earlier, jobs.ToLookup(job => job.Name), tests);
    }

    /// <summary>Those of its own workflow, unless that does not run there.</summary>
    public static List<EndedJob> Like(EndedJob job, IEnumerable<EndedJob> others)
    {
        var ofKind = others.Where(other => other.Kind == job.Kind).ToList();
        return ofKind.FindAll(other => other.Workflow == job.Workflow) is { Count: > 0 } same ? same : ofKind;
    }

    public async Task<HashSet<long>> FindAsync(EndedJob job)
    {
        var like = Like(job, earlierJobs[job.Name]);
        var places = earlier.Index().ToDictionary(each => each.Item.Id, each => each.Index);
        var shardCount = like.MaxBy(other => places[other.PushId])?.ShardCount;

        // Each shard is followed by itself, since any of them may be missing from a push.
        var expected = new HashSet<long>();
        foreach (var shard in like.Where(other => other.ShardCount == shardCount).GroupBy(other => other.ShardIndex))
        {
            var pushes = shard.GroupBy(other => other.PushId)
                .OrderBy(push => places[push.Key]).Select(push => push.ToList());
            expected.UnionWith(await FollowAsync([.. pushes]));
        }

        return expected;
    }

    private static long MostRun(List<EndedJob> jobs) => jobs.Max(job => job.Tests - job.Skipped);

    /// <summary>
    /// What the job last ran, and what went missing since it was last green just as another test began to fail. Tests
    /// that went missing at any other time were deleted.
    /// </summary>
    private async Task<HashSet<long>> FollowAsync(List<List<EndedJob>> pushes)
    {
        var lastGreen = pushes.FindLastIndex(jobs => jobs.TrueForAll(job => job.Result == JobResults.Success));
        var streak = pushes[Math.Max(lastGreen, 0)..];
        var owed = new HashSet<long>();
        foreach (var (before, after) in streak.Zip(streak.Skip(1))
            .Where(step => MostRun(step.First) != MostRun(step.Second)))
        {
            var ran = await tests.RunByAsync(after);
            var failsAnew = !(await tests.FailedInAsync(after)).IsSubsetOf(await tests.FailedInAsync(before));
            if (failsAnew || !after.Exists(job => job.RanToItsEnd))
            {
                owed.UnionWith(await tests.RunByAsync(before));
            }

            owed.ExceptWith(ran);
        }

        owed.UnionWith(await tests.RunByAsync(streak[^1]));
        return owed;
    }
}
