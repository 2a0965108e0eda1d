using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Features.History;

internal sealed record JobRun(WindowJob Job, TestRun Run);

/// <summary>The runs of some tests in a window, put together from test sets, tallies and failure rows.</summary>
internal sealed class TestRuns
{
    private const int MaxRepeatedAttempts = 10;

    /// <summary>Stands for a failure that was counted but not kept.</summary>
    private static readonly RunFailure Unrecorded = new(0, SignatureMasking.Of(null).Signature);

    private readonly PushWindow _window;
    private readonly Dictionary<long, WindowJob> _jobs;
    private readonly ILookup<long, StoredFailure> _failuresByTest;
    private readonly ILookup<long, (long SetId, long Mask)> _setsByBlock;
    private readonly ILookup<long, LogTallies> _logsBySet;

    private TestRuns(
        PushWindow window,
        Dictionary<long, WindowJob> jobs,
        IEnumerable<StoredFailure> failures,
        ILookup<long, (long, long)> setsByBlock,
        List<(long SetId, long JobId, byte[] Data)> tallies)
    {
        _window = window;
        _jobs = jobs;
        _setsByBlock = setsByBlock;
        _failuresByTest = failures.Where(row => jobs.ContainsKey(row.JobId)).ToLookup(row => row.TestId ?? 0);
        var logsInJob = tallies.CountBy(log => log.JobId).ToDictionary();
        _logsBySet = tallies
            .Where(log => jobs.ContainsKey(log.JobId))
            .ToLookup(log => log.SetId, log => new LogTallies(PassIn(jobs[log.JobId]), log.Data, logsInJob[log.JobId] == 1));
    }

    public static async Task<TestRuns> LoadAsync(PushWindow window, IReadOnlyCollection<long> testIds) =>
        await LoadAsync(window, jobs: null, await StoredFailure.OfTestsAsync(window, testIds), testIds);

    /// <summary>For a caller that has read the tests' failures already, and perhaps the window's jobs.</summary>
    public static async Task<TestRuns> LoadAsync(
        PushWindow window,
        Dictionary<long, WindowJob>? jobs,
        List<StoredFailure> failures,
        IReadOnlyCollection<long> testIds)
    {
        var sql = $"""
            SELECT set_id, job_id, data
            FROM tallies
            WHERE project_id = @ProjectId AND job_id BETWEEN @FirstJob AND @LastJob
                AND {window.Session.In("set_id", "@sets")}
            """;
        var blocks = await FindSetsAsync(window, testIds);
        var sets = window.Session.List(blocks.Select(block => block.SetId).Distinct());
        var parameters = new { window.ProjectId, window.FirstJob, window.LastJob, sets };
        var tallies = blocks.Count == 0 ? [] : await window.Session.QueryAsync<(long, long JobId, byte[])>(sql, parameters);
        jobs ??= await window.LoadJobsAsync(tallies.Select(log => log.JobId).Concat(failures.Select(row => row.JobId)));
        var setsByBlock = blocks.ToLookup(block => block.Block, block => (block.SetId, block.Mask));
        return new TestRuns(window, jobs, failures, setsByBlock, tallies);
    }

    /// <summary>The membership rows, among the window's sets, that hold any of the tests.</summary>
    public static async Task<List<(long Block, long SetId, long Mask)>> FindSetsAsync(
        PushWindow window,
        IReadOnlyCollection<long> testIds)
    {
        const string findSets = """
            SELECT DISTINCT set_id FROM tallies WHERE project_id = @ProjectId AND job_id BETWEEN @FirstJob AND @LastJob
            """;
        var session = window.Session;
        var findBlocks = $"""
            SELECT block, set_id, mask
            FROM test_set_blocks
            WHERE {session.In("block", "@blocks")} AND {session.In("set_id", "@sets")}
            """;
        if (testIds.Count == 0)
        {
            return [];
        }

        var wanted = TestSet.BlocksOf(testIds).ToDictionary();
        var sets = await session.QueryAsync<long>(findSets, new { window.ProjectId, window.FirstJob, window.LastJob });
        var parameters = new { blocks = session.List(wanted.Keys), sets = session.List(sets) };
        var rows = await session.QueryAsync<(long Block, long SetId, long Mask)>(findBlocks, parameters);
        return rows.FindAll(row => (row.Mask & wanted[row.Block]) != 0);
    }

    public List<JobRun> Of(long testId)
    {
        var failuresByJob = _failuresByTest[testId].ToLookup(failure => failure.JobId);
        var sums = failuresByJob.ToDictionary(job => job.Key, _ => default(JobTally));
        var passes = new List<JobRun>();
        foreach (var log in LogsThatRan(testId))
        {
            var tally = TestTallies.Find(log.Data, testId);
            var jobId = log.Pass.Job.Id;
            if (!log.IsAlone || tally.Failures > 0 || tally.Passes > 1 || sums.ContainsKey(jobId))
            {
                sums[jobId] = sums.GetValueOrDefault(jobId).Add(tally);
            }
            else if (tally.Passes > 0)
            {
                passes.Add(log.Pass);
            }
        }

        var byFailing = sums.ToLookup(job => job.Value.Failures > 0 || failuresByJob.Contains(job.Key));
        passes.AddRange(byFailing[false].Where(job => job.Value.CleanLogs > 0).Select(job => PassIn(_jobs[job.Key])));
        var failed = new List<JobRun>();
        foreach (var (jobId, sum) in byFailing[true])
        {
            List<StoredFailure> rows = [.. failuresByJob[jobId]];
            var isPlain = sum is { CleanLogs: 0, PassesBesideFailures: 0 }
                && rows.DistinctBy(row => (row.Kind, row.Subtest)).Count() == rows.Count;
            var usual = isPlain ? Listings.Once : UsualListings(_jobs[jobId], sum, passes, sums);
            var isRerun = sum.CleanLogs >= usual.Logs;
            var isRetry = sum.PassesBesideFailures >= usual.InALog;
            var tally = new Tally(isRerun || isRetry ? 1 : 0, sum.Failures);
            failed.AddRange(RunsOfFailedJob(_jobs[jobId], rows, tally, usual));
        }

        passes.AddRange(failed);
        return passes;
    }

    /// <summary>The jobs that named the test, and neither passed nor failed it.</summary>
    public IEnumerable<WindowJob> JobsThatSkipped(long testId) => LogsThatRan(testId)
        .Where(log => TestTallies.Find(log.Data, testId) == default)
        .Select(log => log.Pass.Job);

    public JobRun PassIn(WindowJob job) => new(job, new TestRun(_window.KeyOf(job.PushId), job.Id, []));

    /// <summary>
    /// Rows do not say which attempt they are from. A part of the test that fails again begins the next.
    /// </summary>
    private static List<List<StoredFailure>> SplitIntoAttempts(List<StoredFailure> failures, int maxAttempts)
    {
        List<List<StoredFailure>> attempts = [[]];
        var seen = new HashSet<(string, string?)>();
        foreach (var failure in failures)
        {
            if (!seen.Add((failure.Kind, failure.Subtest)) && attempts.Count < maxAttempts)
            {
                attempts.Add([]);
                seen = [(failure.Kind, failure.Subtest)];
            }

            attempts[^1].Add(failure);
        }

        return attempts;
    }

    private IEnumerable<LogTallies> LogsThatRan(long testId) => _setsByBlock[testId / TestSet.BlockSize]
        .Where(set => (set.Mask & TestSet.Bit(testId)) != 0)
        .SelectMany(set => _logsBySet[set.SetId]);

    /// <summary>
    /// How often a job of this kind lists the test when all is well. One that runs it for each target framework or
    /// browser lists it several times, and then the pass of one listing is no retry of another.
    /// </summary>
    private Listings UsualListings(WindowJob job, JobTally own, List<JobRun> passes, Dictionary<long, JobTally> sums)
    {
        var clean = passes
            .Where(pass => pass.Job.Kind == job.Kind)
            .Select(pass => (pass.Run.Push.Order, Sum: sums.GetValueOrDefault(pass.Job.Id, JobTally.OnePass)))
            .ToList();
        var order = _window.KeyOf(job.PushId).Order;
        var logs = ExpectedCount.Near(order, clean.Select(run => (run.Order, run.Sum.CleanLogs)));

        // With no clean run to go by, each failure may be a case of its own.
        var cases = ExpectedCount.Near(order, clean.Select(run => (run.Order, run.Sum.CleanPasses)), own.Failures);
        return new Listings(logs, InALog: clean.Count == 0 ? 1 : Math.Max(cases / logs, 1), Math.Max(cases, 1));
    }

    /// <summary>Numbers the like failures of a job, as far as it has cases of that name.</summary>
    private static Dictionary<long, RunFailure> ToRunFailures(List<StoredFailure> failures, int cases) => failures
        .GroupBy(failure => (failure.Kind, failure.Subtest, failure.Signature))
        .SelectMany(alike => alike.Select((failure, index) => failure.ToRunFailure() with { Ordinal = index % cases }))
        .ToDictionary(failure => failure.Id);

    private IEnumerable<JobRun> RunsOfFailedJob(
        WindowJob job, List<StoredFailure> failures, Tally tally, Listings usual)
    {
        var pass = PassIn(job);
        if (failures.Count == 0)
        {
            yield return pass with { Run = pass.Run with { Failures = [Unrecorded] } };
            yield break;
        }

        // A parser takes any later pass for a retry. It cannot know that the log always lists the test several times.
        var isOneOfSeveral = usual.InALog > 1 && tally.Passes == 0;
        var stands = failures.Exists(failure => failure.Stands || (isOneOfSeveral && !failure.IsFlaky));

        // What the runner forgave is no part of a failure that stands, and is in no tally.
        var counted = stands ? failures.FindAll(failure => !failure.IsFlaky) : failures;
        var attempts = SplitIntoAttempts(counted, tally.Failures + counted.Count(failure => failure.IsFlaky));

        // A report may count several failed attempts and describe only one.
        while (attempts.Count < Math.Min(tally.Failures, MaxRepeatedAttempts))
        {
            attempts.Add(attempts[^1]);
        }

        var byId = ToRunFailures(counted, stands ? usual.Cases : 1);
        foreach (var attempt in attempts)
        {
            var run = pass.Run with
            {
                Failures = attempt.ConvertAll(failure => byId[failure.Id]),
                PassedOnRetry = !stands && tally.Passes == 0,
            };
            yield return new JobRun(job, run);
        }

        // A test can end well and then be found to have crashed or leaked. That is no pass.
        if (tally.Passes > 0 && (tally.Failures > 0 || !stands))
        {
            yield return pass;
        }
    }

    /// <param name="Pass">Shared by all the tests that passed in the log.</param>
    /// <param name="Data">For <see cref="TestTallies"/>.</param>
    /// <param name="IsAlone">No other log of its job has any of the tests.</param>
    private sealed record LogTallies(JobRun Pass, byte[] Data, bool IsAlone);

    /// <summary>What the logs of one job say of one test.</summary>
    /// <param name="Failures">The most in any log, since a second log is most often a digest of the first.</param>
    /// <param name="PassesBesideFailures">Those in the logs where it also failed.</param>
    /// <param name="CleanLogs">The logs where it only passed.</param>
    /// <param name="CleanPasses">The passes in those.</param>
    private readonly record struct JobTally(int Failures, int PassesBesideFailures, int CleanLogs, int CleanPasses)
    {
        public static readonly JobTally OnePass = new(0, 0, CleanLogs: 1, CleanPasses: 1);

        public JobTally Add(Tally log) => log.Failures > 0
            ? new(Math.Max(Failures, log.Failures), PassesBesideFailures + log.Passes, CleanLogs, CleanPasses)
            : this with { CleanLogs = CleanLogs + Math.Sign(log.Passes), CleanPasses = CleanPasses + log.Passes };
    }

    /// <param name="Logs">The logs of one job that have the test.</param>
    /// <param name="InALog">How often each of them lists it.</param>
    /// <param name="Cases">How often they do together.</param>
    private readonly record struct Listings(int Logs, int InALog, int Cases)
    {
        public static readonly Listings Once = new(1, 1, 1);
    }
}
