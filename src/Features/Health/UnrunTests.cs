using Logherd.Analysis.Outcomes;
using Logherd.Features.History;
using Logherd.Features.Results;
using Logherd.Formats;

namespace Logherd.Features.Health;

/// <summary>The tests that one job ran on the base and not on the push.</summary>
/// <param name="JobName">The job's name.</param>
/// <param name="Platform">Its platform.</param>
/// <param name="Options">Its build options and its leg of a matrix.</param>
/// <param name="Count">How many tests they are.</param>
/// <param name="Tests">The first of them.</param>
/// <param name="BlocksGate">The job also failed, so it may have stopped early. Otherwise they are taken to be
/// deleted.</param>
internal sealed record TestsNotRun(
    string JobName, string? Platform, string? Options, int Count, List<string> Tests, bool BlocksGate);

/// <summary>Compares the tests that a push's jobs ran with those that the same jobs ran on its base.</summary>
internal sealed class UnrunTests(Session session, Ancestry ancestry, List<EndedJob> ownJobs, List<JobEvidence> evidence)
{
    private const int MaxListed = 100;

    /// <summary>Bounds the work for jobs that block nothing, on a push that runs few of its base's.</summary>
    private const int MaxJobsListed = 50;

    private readonly JobTests _tests = new(session);
    private readonly Dictionary<long, JobEvidence> _evidence = evidence.ToDictionary(job => job.Id);
    private List<EndedJob> _baseJobs = [];

    public List<TestsNotRun> Listed { get; } = [];

    public List<Shortfall> Shortfalls { get; } = [];

    /// <param name="listsAll">Looks at the jobs that passed too, which have no bearing on the outcome.</param>
    public async Task FindAsync(bool listsAll)
    {
        var jobs = ownJobs.GroupBy(job => (job.Kind, job.Workflow))
            .Select(runs => runs.ToList()).Where(IsSettled).ToList();
        var byFailing = jobs.ToLookup(runs => FindFailed(runs).Count > 0);
        if (ancestry.Baseline is { } baseline && (listsAll || byFailing.Contains(true)))
        {
            _baseJobs = await JobEndings.LoadAsync(
                session, session.List([baseline.Id]), "tested IS NULL AND passed > 0");
        }

        await FindStoppedAsync();
        var names = byFailing[true].Select(runs => runs[0].Name).Distinct().ToList();
        var history = await ExpectedTests.LoadAsync(session, ancestry.Earlier, names, _tests);
        foreach (var runs in byFailing[true])
        {
            await CheckFailedAsync(runs, history);
            await CheckStepsAsync(runs);
        }

        if (listsAll)
        {
            await ListDeletedAsync(byFailing[false]);
        }
    }

    private bool IsSettled(List<EndedJob> runs) =>
        runs.TrueForAll(job => _evidence[job.Id] is { IsFinished: true, PendingLogs: 0 });

    /// <summary>
    /// Without numbers, a job that looks like a rerun may be another shard, so any run that went wrong counts.
    /// </summary>
    private List<EndedJob> FindFailed(List<EndedJob> runs)
    {
        if (!runs.Exists(job => _evidence[job.Id].HasGoneWrong))
        {
            return [];
        }

        var replaced = Reruns.FindReplaced(runs.Select(job => _evidence[job.Id]));
        return runs.FindAll(job => _evidence[job.Id].HasGoneWrong && !(job.IsNumbered && replaced.Contains(job.Id)));
    }

    /// <summary>No history excuses an early stop: the base may have stopped at the same place.</summary>
    private async Task FindStoppedAsync()
    {
        var replaced = Reruns.FindReplaced(evidence);
        var failed = evidence.FindAll(job => job.HasGoneWrong && !replaced.Contains(job.Id)).ConvertAll(job => job.Id);
        foreach (var (jobId, stop) in failed.Count == 0 ? [] : await CutShort.LoadAsync(session, failed))
        {
            var job = _evidence[jobId];
            Shortfalls.Add(new Shortfall(job, $"The job {job.Key.WithoutShard()} stopped early: \"{stop.Text}\"."));
        }
    }

    private async Task CheckStepsAsync(List<EndedJob> runs)
    {
        var steps = new StepShortfalls(session, ancestry);
        foreach (var failed in FindFailed(runs)
            .Where(job => job.IsNumbered || !runs.Exists(other => other.Id > job.Id)))
        {
            if (await steps.FindAsync(failed, _evidence[failed.Id]) is { } shortfall)
            {
                Shortfalls.Add(shortfall);
            }
        }
    }

    private async Task CheckFailedAsync(List<EndedJob> runs, ExpectedTests history)
    {
        if (await TellOnlyErrorsAsync(runs))
        {
            return;
        }

        var expected = await history.FindAsync(runs[0]);
        var hasSiblings = runs.CountBy(job => (job.Try, job.ShardIndex)).Any(siblings => siblings.Value > 1);
        foreach (var failed in hasSiblings ? FindFailed(runs) : FindFailed(runs).TakeLast(1))
        {
            var covering = hasSiblings ? await WithoutOtherLegsAsync(runs, failed) : runs;
            if (await ListAsync(failed, [.. expected], covering, blocksGate: true) is { } listed)
            {
                var job = _evidence[failed.Id];
                var count = Plural.Count(listed.Count, "test");
                Shortfalls.Add(new Shortfall(
                    job,
                    $"The job {job.Key.WithoutShard()} failed and did not run {count} that it ran before, such as {listed.Tests[0]}."));
                return;
            }
        }
    }

    /// <summary>
    /// A sibling with the same tests is another leg of a matrix, and cannot make up for what this one left out.
    /// </summary>
    private async Task<List<EndedJob>> WithoutOtherLegsAsync(List<EndedJob> runs, EndedJob failed)
    {
        var own = await _tests.RunByAsync(failed);
        List<EndedJob> covering = [failed];
        foreach (var other in runs)
        {
            if (other.ShardIndex != failed.ShardIndex || !own.Overlaps(await _tests.RunByAsync(other)))
            {
                covering.Add(other);
            }
        }

        return covering;
    }

    private async Task ListDeletedAsync(IEnumerable<List<EndedJob>> passed)
    {
        var baseJobs = _baseJobs.ToLookup(job => job.Kind);
        var prints = await _tests.LoadFingerprintsAsync(baseJobs.Count == 0 ? [] : _baseJobs.Concat(ownJobs));
        var changed = passed.Select(runs => (Before: ExpectedTests.Like(runs[0], baseJobs[runs[0].Kind]), Runs: runs))
            .Where(each => each.Before.SelectMany(job => prints[job.Id])
                .Except(each.Runs.SelectMany(job => prints[job.Id])).Any());
        var ownKinds = ownJobs.Select(job => job.Kind).ToHashSet();
        var absent = baseJobs.Where(kind => !ownKinds.Contains(kind.Key))
            .Select(kind => (kind.ToList(), new List<EndedJob>()));
        foreach (var (before, runs) in changed.Concat(absent).Take(MaxJobsListed))
        {
            await ListAsync(before[0], await _tests.RunByAsync(before), runs, blocksGate: false);
        }
    }

    /// <summary>Lists those of the expected tests that none of the runs has, if there are any.</summary>
    private async Task<TestsNotRun?> ListAsync(
        EndedJob kind, HashSet<long> expected, List<EndedJob> runs, bool blocksGate)
    {
        expected.ExceptWith(await _tests.RunByAsync(runs));
        if (expected.Count > 0)
        {
            await RemoveMovedAsync(kind, expected);
        }

        var names = expected.Count == 0
            ? []
            : await CatalogTest.LoadNamesAsync(session, expected.Order().Take(MaxListed));
        if (names.Count == 0)
        {
            return null;
        }

        var tests = names.Values.Select(test => test.Name).Order(StringComparer.Ordinal);
        Listed.Add(new TestsNotRun(kind.Name, kind.Platform, kind.Options, expected.Count, [.. tests], blocksGate));
        return Listed[^1];
    }

    /// <summary>
    /// A test has moved if a job of another name runs it now, and on the base that job ran other tests.
    /// </summary>
    private async Task RemoveMovedAsync(EndedJob kind, HashSet<long> missing)
    {
        var others = ownJobs.Where(
            job => job.Name != kind.Name && (job.Platform, job.Options) == (kind.Platform, kind.Options));
        foreach (var runs in others.Where(job => job.Tests > 0).GroupBy(job => job.Name).Take(MaxJobsListed))
        {
            var gained = await _tests.RunByAsync(runs);
            var isLeg = gained.Overlaps(await _tests.RunByAsync(ownJobs.Where(job => job.Kind == kind.Kind)));
            gained.ExceptWith(await _tests.RunByAsync(ExpectedTests.Like(runs.First(), _baseJobs)));
            missing.ExceptWith(isLeg ? [] : gained);
        }
    }

    /// <summary>An error summary names no test that passed.</summary>
    private async Task<bool> TellOnlyErrorsAsync(List<EndedJob> runs) =>
        runs.TrueForAll(job => job.Passed == 0)
        && (await JobEndings.LoadLogsAsync(session, runs))
        .SelectMany(logs => logs).Any(log => log.Format == LogFormats.ErrorSummary);
}
