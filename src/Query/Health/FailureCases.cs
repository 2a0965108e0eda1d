using Logherd.Analysis;
using Logherd.Formats;
using Logherd.Store;

namespace Logherd.Query;

/// <summary>Loads the history of each test, and each job, that failed on a push.</summary>
/// <param name="window">The push and those that it is judged by.</param>
/// <param name="facts">What happened on the push.</param>
/// <param name="blank">What all the cases share.</param>
internal sealed class FailureCases(PushWindow window, PushFacts facts, FailureCase blank)
{
    /// <summary>A test's history is put together only when its case is read.</summary>
    public async Task<IEnumerable<FailureCase>> LoadAsync() => (await OfTestsAsync()).Concat(await OfJobsAsync());

    private static (string, string?, string?) TypeOf(WindowJob job) => (job.Name, job.Platform, job.Options);

    private static TestHistory ToHistory(Configuration configuration, IEnumerable<JobRun> runs) =>
        new(configuration.Label, [.. runs.Select(run => run.Run)]);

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
            var groups = Configuration.Group(all, run => run.Job);
            var platforms = groups.Select(group => ToHistory(group.Configuration, group.Runs, finished));
            return blank with { Platforms = [.. platforms] };
        });
    }

    private TestHistory ToHistory(
        Configuration configuration, List<JobRun> runs, HashSet<(string, string?, string?)> finished)
    {
        var isAbsent = !runs.Exists(run => run.Job.PushId == blank.Baseline?.Id)
            && runs.Exists(run => run.Job.PushId == blank.Push.Id && finished.Contains(TypeOf(run.Job)));
        return ToHistory(configuration, runs) with { AbsentFromBaseline = isAbsent };
    }

    /// <summary>The kinds of job of which the baseline has all the results.</summary>
    private async Task<HashSet<(string, string?, string?)>> FindFinishedOnBaselineAsync()
    {
        var session = window.Session;
        var jobs = blank.Baseline is null ? [] : await JobEndings.LoadAsync(session, session.List([blank.Baseline.Id]));
        var logs = await JobEndings.LoadLogsAsync(session, jobs);
        return [.. jobs.GroupBy(TypeOf).Where(type => type.All(HasAllResults)).Select(type => type.Key)];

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
            {session.In("COALESCE(name, '')", "@names")} AND passed = 0 AND NOT is_broken
            AND (result = 'success' OR (result = 'testfailed' AND failures > 0))
            """;
        return names.Count == 0 ? [] : await JobEndings.LoadAsync(session, window.PushIds, condition, names);
    }

    /// <summary>On the push itself, a job of the same name may be another shard, so it implies nothing.</summary>
    private IEnumerable<EndedJob> ImpliedPasses(List<JobRun> runs, List<EndedJob> summarized)
    {
        if (summarized.Count == 0)
        {
            return [];
        }

        var types = runs.Where(run => run.Job.PushId == blank.Push.Id).Select(run => TypeOf(run.Job)).ToHashSet();
        var known = runs.Select(run => (run.Job.PushId, TypeOf(run.Job))).ToHashSet();
        return summarized.Where(job => types.Contains(TypeOf(job)) && !known.Contains((job.PushId, TypeOf(job))));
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

        var jobs =
            await JobEndings.LoadAsync(session, window.PushIds, session.In("COALESCE(name, '')", "@names"), names);
        var withFailures = jobs.Where(job => job.Failures > 0).Select(job => job.Id);
        var rows = await StoredFailure.OfJobsAsync(window, withFailures, "test_id + 0 IS NULL AND NOT is_flaky");
        var suspectPushes = jobs.Where(JobEndings.MayHaveCause).Select(job => job.PushId).ToHashSet();
        var logs = await JobEndings.LoadLogsAsync(session, jobs.Where(job => suspectPushes.Contains(job.PushId)));

        var rowsByJob = rows.ToLookup(row => row.JobId);
        var runs = jobs.GroupBy(job => (job.PushId, TypeOf(job)))
            .SelectMany(alike => ToRuns([.. alike], rowsByJob, logs));
        return runs.GroupBy(run => run.Job.Name).Select(named => blank with
        {
            HasTest = false,
            Platforms = [.. Configuration.Group(named, run => run.Job).Select(Describe)],
        });

        static TestHistory Describe((Configuration Configuration, List<JobRun> Runs) group) =>
            ToHistory(group.Configuration, group.Runs);
    }

    /// <summary>The runs among jobs of one kind on one push.</summary>
    private IEnumerable<JobRun> ToRuns(
        List<EndedJob> jobs, ILookup<long, StoredFailure> rows, ILookup<long, EndedLog> logs)
    {
        var causes = jobs.ToDictionary(job => job.Id, job => JobEndings.CauseOf(job, logs[job.Id]));
        var failed = jobs.FindAll(job => causes[job.Id] is not null || rows.Contains(job.Id));
        var passed = jobs.Except(failed).Where(job =>
            job.RanToItsEnd && failed.TrueForAll(other => IsLikeRerun(job, logs[job.Id], causes[other.Id])));
        foreach (var job in failed.Concat(passed))
        {
            var failures = rows[job.Id].Select(row => row.ToRunFailure()).ToList();
            if (causes[job.Id] is { } cause)
            {
                failures.Add(new RunFailure(-job.Id, cause.Signature));
            }

            yield return new JobRun(job, new TestRun(window.KeyOf(job.PushId), job.Id, failures));
        }
    }
}
