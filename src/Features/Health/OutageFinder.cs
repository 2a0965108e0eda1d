using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>
/// Looks for a push's signatures in the pushes, of any branch, that were made at about the same time.
/// </summary>
internal static class OutageFinder
{
    private const int MaxPushesEachSide = 10;
    private static readonly long NearbyMs = (long)TimeSpan.FromMinutes(30).TotalMilliseconds;

    public static async Task<Outages> FindAsync(
        Session session, long projectId, PushHistory history, HistoryPush push, PushFacts facts)
    {
        var signatures = facts.Failures
            .Where(failure => failure.SignatureKind != (long)SignatureKind.Generic)
            .Select(failure => failure.Signature)
            .ToHashSet();
        if (signatures.Count == 0)
        {
            return Outages.None;
        }

        List<HistoryPush> around =
        [
            .. await history.AnyBeforeAsync(push, MaxPushesEachSide),
            push,
            .. await history.AnyAfterAsync(push, MaxPushesEachSide),
        ];
        var nearby = around.Where(other => Math.Abs(other.PushedAt - push.PushedAt) <= NearbyMs);
        var window = await PushWindow.OpenAsync(session, projectId, nearby);
        return Outages.Find([.. await InTestsAsync(window, signatures), .. await InJobsAsync(window, signatures)]);
    }

    private static async Task<IEnumerable<Sighting>> InTestsAsync(PushWindow window, HashSet<string?> signatures)
    {
        var jobs = await window.LoadJobsAsync();
        var failures = await StoredFailure.OfJobsAsync(window, jobs.Keys, "test_id + 0 IS NOT NULL");
        var testIds = failures
            .Where(failure => signatures.Contains(failure.Signature))
            .GroupBy(failure => failure.Signature, failure => failure.TestId!.Value)
            .Where(tests => tests.Distinct().Count() >= Outages.MinTests)
            .SelectMany(tests => tests)
            .ToHashSet();
        var runs = await TestRuns.LoadAsync(window, jobs, failures, testIds);
        return testIds.SelectMany(testId => RunSeries.Split(runs.Of(testId))
            .SelectMany(platform => platform.Runs.GroupBy(run => run.Job.PushId, run => run.Run))
            .SelectMany(push => Sightings(testId, push)));
    }

    private static IEnumerable<Sighting> Sightings(long testId, IGrouping<long, TestRun> push)
    {
        var passed = push.Any(run => run.Passed || run.PassedOnRetry);
        return push.SelectMany(run => run.Failures)
            .Select(failure => new Sighting(failure.Signature, testId, push.Key, passed));
    }

    private static async Task<List<Sighting>> InJobsAsync(PushWindow window, HashSet<string?> signatures)
    {
        var session = window.Session;
        const string mayHaveCause =
            "(result = 'exception' OR (result IN ('testfailed', 'busted') AND (failures = 0 OR is_broken)))";
        var failed = await JobEndings.LoadAsync(session, window.PushIds, mayHaveCause);
        if (failed.Count == 0)
        {
            return [];
        }

        var names = failed.Select(job => job.Name).Distinct();
        var jobs = await JobEndings.LoadAsync(session, window.PushIds, JobEndings.IsNamed(session), names);
        var logs = await JobEndings.LoadLogsAsync(session, jobs.Where(JobEndings.MayHaveCause));
        var sightings = new List<Sighting>();
        foreach (var (index, named) in jobs.GroupBy(job => job.Name).Index())
        {
            foreach (var alike in named.GroupBy(job => (job.PushId, job.Platform, job.Options)))
            {
                var passed = alike.Any(job => job.Result == JobResults.Success);
                sightings.AddRange(alike
                    .Select(job => JobEndings.CauseOf(job, logs[job.Id]))
                    .Where(cause => cause is not null && signatures.Contains(cause.Signature.Id))
                    .Select(cause => new Sighting(cause!.Signature, TestId: ~index, alike.Key.PushId, passed)));
            }
        }

        return sightings;
    }
}
