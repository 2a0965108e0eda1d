using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;

namespace Logherd.Verdicts.Bench;

/// <summary>
/// Takes in a history job by job, and judges each labelled failure by what had come until then. Unlike the server, it
/// looks for an outage on the judged push alone.
/// </summary>
internal sealed class Replay(List<RecordedJob> jobs)
{
    private readonly List<PushKey> _pushes = [];
    private readonly Dictionary<string, PushKey> _pushByRevision = [];
    private readonly Dictionary<string, long> _testIds = [];
    private readonly Dictionary<long, List<Result>> _results = [];
    private readonly HashSet<(long PushId, string Job)> _finished = [];
    private readonly List<PastFailure> _failures = [];
    private long _lastFailureId;

    public IEnumerable<Scored> Judge(IEnumerable<Label> labels)
    {
        var labelsByJob = labels.ToLookup(label => label.Job);
        foreach (var (index, job) in jobs.Index().Where(job => job.Item.Tests.Count > 0))
        {
            var push = Add(index, job);
            if (!labelsByJob.Contains(index))
            {
                continue;
            }

            var findings = PushHealth.Judge(CasesOf(push)).ToLookup(each => each.Failure.Id, each => each.Finding);
            var counts = labelsByJob[index].CountBy(label => label.Truth).ToDictionary();
            foreach (var label in labelsByJob[index])
            {
                // A test may have failed in several ways on this push, and the gate goes by the worst.
                var worst = ResultsOf(_testIds[label.Test], push, push)
                    .Where(result => result.Job.Name == job.Name && result.Job.Platform == job.Platform)
                    .SelectMany(result => result.Run?.Failures ?? [])
                    .SelectMany(failure => findings[failure.Id])
                    .MinBy(finding => finding.Verdict)!;
                yield return new Scored(label, worst, 1.0 / counts[label.Truth]);
            }
        }
    }

    private PushKey Add(int index, RecordedJob job)
    {
        if (!_pushByRevision.TryGetValue(job.Revision, out var push))
        {
            push = new PushKey(_pushes.Count, job.Revision, _pushes.Count);
            _pushByRevision.Add(job.Revision, push);
            _pushes.Add(push);
        }

        _finished.Add((push.Id, job.Name));
        var pass = new TestRun(push, index, []);
        foreach (var (name, test) in job.Tests)
        {
            if (_testIds.TryAdd(name, _testIds.Count))
            {
                _results.Add(_testIds[name], []);
            }

            var testId = _testIds[name];
            var failed = test.Messages
                .Select(message => Fail(pass, message) with { PassedOnRetry = test.Passed })
                .ToList();
            TestRun?[] runs = failed.Count > 0 ? [.. failed] : [test.Passed ? pass : null];
            _results[testId].AddRange(runs.Select(run => new Result(push, job, run)));
            _failures.AddRange(failed
                .Where(run => !run.PassedOnRetry)
                .Select(run => new PastFailure(push, testId, run.Failures[0].Signature)));
        }

        return push;
    }

    private TestRun Fail(TestRun run, string message)
    {
        var failure = new RunFailure(++_lastFailureId, SignatureMasking.Of(message, "FAIL").Signature)
        {
            Message = message[..Math.Min(message.Length, MessageValues.MaxChars)],
        };
        return run with { Failures = [failure] };
    }

    private IEnumerable<FailureCase> CasesOf(PushKey push)
    {
        var earlier = _pushes.Take((int)push.Order).TakeLast(TestHistory.RecommendedPushes).ToList();
        var own = _failures.FindAll(failure => failure.Push.Id == push.Id);
        var blank = new FailureCase(push, earlier.LastOrDefault(), [])
        {
            Odds = LearnOdds(FirstFailures.ToLearnFrom(earlier)),
            Outages = Outages.Find(own.Select(failure => new Sighting(
                failure.Signature,
                failure.TestId,
                push.Id,
                ResultsOf(failure.TestId, push, push).Exists(result => result.Run?.Passed == true)))),
        };
        return own.DistinctBy(failure => failure.TestId).Select(failure => blank with
        {
            Platforms =
            [
                .. ResultsOf(failure.TestId, earlier.FirstOrDefault(push), push)
                    .GroupBy(result => result.Job.Platform)
                    .Select(platform => ToHistory(platform.Key, [.. platform], blank)),
            ],
        });
    }

    private BreakageOdds LearnOdds(List<PushKey> earlier)
    {
        var failures = _failures
            .Where(failure => earlier.Count > 0 && IsWithin(failure.Push, earlier[0], earlier[^1]))
            .TakeLast(FirstFailures.MaxFailures)
            .ToList();
        var firsts = new FirstFailures(failures, earlier, isCut: failures.Count == FirstFailures.MaxFailures);
        return BreakageOdds.OfDefaultBranch(firsts.Follow(testId => ResultsOf(testId, firsts.Stretch[0], earlier[^1])
            .Where(result => result.Run is not null)
            .GroupBy(result => result.Job.Platform, result => result.Run!)));
    }

    private TestHistory ToHistory(string platform, List<Result> results, FailureCase judged)
    {
        var onBaseline = results.FindAll(result => result.Push.Id == judged.Baseline?.Id);
        var hasFinished = results.Exists(result =>
            result.Push.Id == judged.Push.Id && _finished.Contains((judged.Baseline?.Id ?? -1, result.Job.Name)));
        var isAbsent = hasFinished && onBaseline.TrueForAll(result => result.Run is null);
        return new TestHistory(platform, [.. results.Select(result => result.Run).OfType<TestRun>()])
        {
            AbsentFromBaseline = isAbsent,
            Skips = [.. results.Where(result => isAbsent && result.Run is null).Select(result => result.Push)],
        };
    }

    private List<Result> ResultsOf(long testId, PushKey first, PushKey last) =>
        _results[testId].FindAll(result => IsWithin(result.Push, first, last));

    private static bool IsWithin(PushKey push, PushKey first, PushKey last) =>
        push.Order >= first.Order && push.Order <= last.Order;

    /// <summary>A test's run in a job, or null where the job skipped it.</summary>
    private sealed record Result(PushKey Push, RecordedJob Job, TestRun? Run);
}
