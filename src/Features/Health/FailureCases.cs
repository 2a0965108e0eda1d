using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Formats;

namespace Logherd.Features.Health;

/// <summary>The failures of a push, and their histories in one window.</summary>
internal sealed record PushCases(PushFacts Facts, PushWindow Window, IEnumerable<FailureCase> Cases);

/// <summary>Loads the history of each test, and each job, that failed on a push.</summary>
/// <param name="window">The push and those that it is judged by.</param>
/// <param name="facts">What happened on the push.</param>
/// <param name="blank">What all the cases share.</param>
internal sealed class FailureCases(PushWindow window, PushFacts facts, FailureCase blank)
{
    /// <summary>A test's history is put together only when its case is read.</summary>
    public async Task<PushCases> LoadAsync() => new(facts, window, (await OfTestsAsync()).Concat(await OfJobsAsync()));

    private static TestHistory ToHistory(RunSeries series) =>
        new(series.Label, [.. series.Runs.Select(run => run.Run)]);

    /// <summary>The first platform that can speak for another is asked, so they must not be in order of arrival.</summary>
    private static List<TestHistory> InOrder(IEnumerable<TestHistory> platforms) =>
        [.. platforms.OrderBy(history => history.Platform, StringComparer.Ordinal)];

    /// <summary>
    /// A job's console log and its report, sent without a guid, become two jobs of one name. That the report is clean
    /// does not show that the job passed when run again, so beside a failed job only a like success counts.
    /// </summary>
    private static bool IsLikeRerun(EndedJob passed, IEnumerable<EndedLog> logs, JobCause? cause) =>
        passed.Result == JobResults.Success
            && (cause?.Log?.Format is not { } format || logs.Any(log => log.Format == format));

    private async Task<IEnumerable<FailureCase>> OfTestsAsync()
    {
        var testIds = facts.Failures.Select(failure => failure.TestId).OfType<long>().Distinct().ToList();
        if (testIds.Count == 0)
        {
            return [];
        }

        var runs = await TestRuns.LoadAsync(window, testIds);
        var finished = await FindFinishedOnBaselineAsync();
        var summarized = await FindSummarizedAsync();
        return testIds.Select(testId =>
        {
            var all = runs.Of(testId);
            all.AddRange(ImpliedPasses(all, summarized).Select(runs.PassIn).ToList());
            var skippers = runs.JobsThatSkipped(testId);
            var platforms = RunSeries.Split(all, blank.Push.Id, expectsSiblings: true)
                .Select(series => ToHistory(series, finished, skippers));
            return blank with { Platforms = InOrder(platforms) };
        });
    }

    private TestHistory ToHistory(
        RunSeries series,
        HashSet<(string, string?, string?)> finished,
        IEnumerable<WindowJob> skippers)
    {
        var runs = series.Runs;
        var kinds = runs.Where(run => run.Job.PushId == blank.Push.Id).Select(run => run.Job.Kind).ToHashSet();
        var isAbsent = kinds.Overlaps(finished) && !runs.Exists(run => run.Job.PushId == blank.Baseline?.Id);
        return ToHistory(series) with
        {
            AbsentFromBaseline = isAbsent,
            Skips = isAbsent
                ? [.. skippers.Where(job => kinds.Contains(job.Kind)).Select(job => window.KeyOf(job.PushId))]
                : [],
        };
    }

    /// <summary>The kinds of job, among those that failed here, of which the baseline has all the results.</summary>
    private async Task<HashSet<(string, string?, string?)>> FindFinishedOnBaselineAsync()
    {
        var session = window.Session;
        var names = facts.Jobs.Values.Select(job => job.Name).Distinct();
        var jobs = blank.Baseline is null
            ? []
            : await LoadJobsAsync(session.List([blank.Baseline.Id]), JobEndings.IsNamed(session), names);
        var logs = await JobEndings.LoadLogsAsync(session, jobs);
        return [.. jobs.GroupBy(job => job.Kind).Where(kind => kind.All(HasAllResults)).Select(kind => kind.Key)];

        bool HasAllResults(EndedJob job) => job is { RanToItsEnd: true, Tests: > 0 } && logs[job.Id].All(log =>
            !log.IsBrokenReport && log.ParseStatus is ParseStatuses.Parsed or ParseStatuses.Skipped);
    }

    /// <summary>
    /// The finished jobs, of the kinds that failed here, that told their errors and none of their passes.
    /// </summary>
    private async Task<List<EndedJob>> FindSummarizedAsync()
    {
        var session = window.Session;
        var names = facts.Jobs.Values
            .Where(job => job.Failures > 0 && facts.Logs[job.Id].Any(log => log.Format == LogFormats.ErrorSummary))
            .Select(job => job.Name)
            .ToList();
        var condition = $"""
            {JobEndings.IsNamed(session)} AND passed = 0 AND NOT is_broken
            AND (result = 'success' OR (result = 'testfailed' AND failures > 0))
            """;
        return names.Count == 0 ? [] : await LoadJobsAsync(window.PushIds, condition, names);
    }

    /// <summary>On the push itself, a job of the same name may be another shard, so it implies nothing.</summary>
    private IEnumerable<EndedJob> ImpliedPasses(List<JobRun> runs, List<EndedJob> summarized)
    {
        if (summarized.Count == 0)
        {
            return [];
        }

        var kinds = runs.Where(run => run.Job.PushId == blank.Push.Id).Select(run => run.Job.Kind).ToHashSet();
        var known = runs.Select(run => (run.Job.PushId, run.Job.Kind)).ToHashSet();
        return summarized.Where(job => kinds.Contains(job.Kind) && !known.Contains((job.PushId, job.Kind)));
    }

    private async Task<IEnumerable<FailureCase>> OfJobsAsync()
    {
        var session = window.Session;
        var names = facts.Failures.Where(failure => failure.TestId is null)
            .Select(failure => facts.Jobs[failure.JobId].Name);
        if (!names.Any())
        {
            return [];
        }

        var jobs = await LoadJobsAsync(window.PushIds, JobEndings.IsNamed(session), names);
        var withFailures = jobs.Where(job => job.Failures > 0).Select(job => job.Id);
        var rows = await StoredFailure.OfJobsAsync(window, withFailures, "test_id + 0 IS NULL AND NOT is_flaky");
        var suspectPushes = jobs.Where(JobEndings.MayHaveCause).Select(job => job.PushId).ToHashSet();
        var logs = await JobEndings.LoadLogsAsync(session, jobs.Where(job => suspectPushes.Contains(job.PushId)));

        var rowsByJob = rows.ToLookup(row => row.JobId);
        var runs = jobs.GroupBy(job => job.Kind).SelectMany(kind => ToRuns([.. kind], rowsByJob, logs));
        return runs.GroupBy(run => run.Job.Name).Select(named => blank with
        {
            HasTest = false,
            Platforms = InOrder(RunSeries.Split(named, blank.Push.Id).Select(ToHistory)),
        });
    }

    private async Task<List<EndedJob>> LoadJobsAsync(object pushIds, string condition, IEnumerable<string> names) =>
        (await JobEndings.LoadAsync(window.Session, pushIds, condition, names)).FindAll(job => window.Takes(job));

    /// <summary>
    /// The runs among jobs of one kind. Shards without numbers may share a name, so beside a failed job such others
    /// show a pass only once there are as many of them as usual.
    /// </summary>
    private IEnumerable<JobRun> ToRuns(
        List<EndedJob> jobs, ILookup<long, StoredFailure> rows, ILookup<long, EndedLog> logs)
    {
        var causes = jobs.ToDictionary(job => job.Id, job => JobEndings.CauseOf(job, logs[job.Id]));
        var failed = jobs.Where(HasFailed).ToLookup(job => job.PushId);
        var ended = jobs.Where(job => !job.IsNumbered && job.RanToItsEnd && !HasFailed(job))
            .ToLookup(job => job.PushId);
        var clean = ended.Where(push => !failed.Contains(push.Key)).Select(push => (OrderOf(push.Key), push.Count())).ToList();
        var passed = ended
            .Where(push => !failed.Contains(push.Key) || push.Count() >= ExpectedCount.Near(OrderOf(push.Key), clean))
            .SelectMany(push => push)
            .Where(job => failed[job.PushId].All(other => IsLikeRerun(job, logs[job.Id], causes[other.Id])));
        var triesWithCommands = jobs.Where(job => !job.IsOnlyFiles).Select(job => job.Try).ToHashSet();
        var numbered = jobs.Where(job =>
            job.IsNumbered && job.RanToItsEnd && !HasFailed(job)
                && !(job.IsOnlyFiles && triesWithCommands.Contains(job.Try)));
        foreach (var job in jobs.Where(HasFailed).Concat(passed).Concat(numbered))
        {
            var failures = rows[job.Id].Select(row => row.ToRunFailure()).ToList();
            if (causes[job.Id] is { } cause)
            {
                failures.Add(new RunFailure(-job.Id, cause.Signature));
            }

            yield return new JobRun(job, new TestRun(window.KeyOf(job.PushId), job.Id, failures));
        }

        bool HasFailed(EndedJob job) => causes[job.Id] is not null || rows.Contains(job.Id);

        long OrderOf(long pushId) => window.KeyOf(pushId).Order;
    }
}
