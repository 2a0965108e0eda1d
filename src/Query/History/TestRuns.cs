using Logherd.Analysis;
using Logherd.Store;

namespace Logherd.Query;

internal sealed record JobRun(WindowJob Job, TestRun Run);

/// <summary>The runs of some tests in a window, put together from test sets, tallies and failure rows.</summary>
internal sealed class TestRuns
{
    private const int MostRepeatedAttempts = 10;

    /// <summary>Stands for a failure that was counted but not kept.</summary>
    private static readonly RunFailure Unrecorded = new(0, Signatures.Of(null).Signature);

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
        IEnumerable<(long SetId, long JobId, byte[] Data)> tallies)
    {
        _window = window;
        _jobs = jobs;
        _setsByBlock = setsByBlock;
        _failuresByTest = failures.Where(row => jobs.ContainsKey(row.JobId)).ToLookup(row => row.TestId ?? 0);
        _logsBySet = tallies
            .Where(log => jobs.ContainsKey(log.JobId))
            .ToLookup(log => log.SetId, log => new LogTallies(PassIn(jobs[log.JobId]), log.Data));
    }

    public static async Task<TestRuns> LoadAsync(PushWindow window, IReadOnlyCollection<long> testIds)
    {
        var jobs = testIds.Count == 0 ? [] : await window.LoadJobsAsync();
        return await LoadAsync(window, jobs, await StoredFailure.OfTestsAsync(window, testIds), testIds);
    }

    /// <summary>For a caller that has read the window's jobs and the tests' failures already.</summary>
    public static async Task<TestRuns> LoadAsync(
        PushWindow window,
        Dictionary<long, WindowJob> jobs,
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
        var tallies = blocks.Count == 0 ? [] : await window.Session.QueryAsync<(long, long, byte[])>(sql, parameters);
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

        var wanted = testIds.AggregateBy(id => id / TestSet.BlockSize, 0L, (mask, id) => mask | TestSet.Bit(id))
            .ToDictionary();
        var sets = await session.QueryAsync<long>(findSets, new { window.ProjectId, window.FirstJob, window.LastJob });
        var parameters = new { blocks = session.List(wanted.Keys), sets = session.List(sets) };
        var rows = await session.QueryAsync<(long Block, long SetId, long Mask)>(findBlocks, parameters);
        return rows.FindAll(row => (row.Mask & wanted[row.Block]) != 0);
    }

    public List<JobRun> Of(long testId)
    {
        var failuresByJob = _failuresByTest[testId].ToLookup(failure => failure.JobId);
        var talliesOfFailedJobs = failuresByJob.ToDictionary(job => job.Key, _ => default(Tally));
        var runs = new List<JobRun>();
        foreach (var log in LogsThatRan(testId))
        {
            var tally = TestTallies.Find(log.Data, testId);
            var jobId = log.Pass.Job.Id;
            if (talliesOfFailedJobs.TryGetValue(jobId, out var sum))
            {
                // A job's second log is most often a digest of its first, so their failures are not added up.
                talliesOfFailedJobs[jobId] =
                    new Tally(sum.Passes + tally.Passes, Math.Max(sum.Failures, tally.Failures));
            }
            else if (tally.Failures > 0)
            {
                runs.Add(log.Pass with { Run = log.Pass.Run with { Failures = [Unrecorded] } });
            }
            else if (tally.Passes > 0)
            {
                runs.Add(log.Pass);
            }
        }

        foreach (var failures in failuresByJob)
        {
            runs.AddRange(RunsOfFailedJob(_jobs[failures.Key], [.. failures], talliesOfFailedJobs[failures.Key]));
        }

        return runs;
    }

    public JobRun PassIn(WindowJob job) => new(job, new TestRun(_window.KeyOf(job.PushId), job.Id, []));

    /// <summary>
    /// Rows do not say which attempt they are from. A part of the test that fails again begins the next.
    /// </summary>
    private static List<List<StoredFailure>> SplitIntoAttempts(List<StoredFailure> failures, int mostAttempts)
    {
        List<List<StoredFailure>> attempts = [[]];
        var seen = new HashSet<(string, string?)>();
        foreach (var failure in failures)
        {
            if (!seen.Add((failure.Kind, failure.Subtest)) && attempts.Count < mostAttempts)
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

    private IEnumerable<JobRun> RunsOfFailedJob(WindowJob job, List<StoredFailure> failures, Tally tally)
    {
        var pass = PassIn(job);
        var stands = failures.Exists(failure => failure.Stands);

        // What the runner forgave is no part of a failure that stands, and is in no tally.
        var counted = stands ? failures.FindAll(failure => !failure.IsFlaky) : failures;
        var attempts = SplitIntoAttempts(counted, tally.Failures + counted.Count(failure => failure.IsFlaky));

        // A report may count several failed attempts and describe only one.
        while (attempts.Count < Math.Min(tally.Failures, MostRepeatedAttempts))
        {
            attempts.Add(attempts[^1]);
        }

        foreach (var attempt in attempts)
        {
            var run = pass.Run with
            {
                Failures = attempt.ConvertAll(failure => failure.ToRunFailure()),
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
    private sealed record LogTallies(JobRun Pass, byte[] Data);
}
