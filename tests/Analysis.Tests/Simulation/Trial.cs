using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

/// <summary>
/// Judges each push of simulated projects with what was known when that push finished, and keeps the score.
/// </summary>
internal sealed class Trial
{
    private const int FirstPushes = 100;
    private const int OutageWindow = 3;

    /// <summary>The first pushes of each project, where there is little history to go by.</summary>
    public Score ColdStart { get; } = new();

    public Score Verdicts { get; } = new();

    public Score ByNameAlone { get; } = new();

    public Rate CulpritsHeld { get; private set; }

    public List<int> CulpritRangeWidths { get; } = [];

    public void Run(int seed)
    {
        var random = new Random(seed);
        var project = new Project(random);
        var farm = new TestFarm(project, random);
        var pushes = new List<PushResults>();
        for (var time = 0; time < Project.Pushes; time++)
        {
            var results = farm.Test(project.Push(time));
            var cases = Cases(results, known: pushes.FindAll(earlier => earlier.KnownAt <= results.KnownAt));
            var judgements = PushHealth.Judge(cases);
            foreach (var failureCase in cases)
            {
                var runs = failureCase.Platforms.SelectMany(platform => platform.Runs);
                var own = runs.Where(run => run.Push.Id == failureCase.Push.Id).ToList();
                Tally(failureCase, judgements.Where(judgement => own.Contains(judgement.Run)), farm, project);
            }

            pushes.Add(results);
        }
    }

    public static List<FailureCase> Cases(PushResults results, List<PushResults> known)
    {
        var push = results.Push;
        var recent = known.Where(earlier => earlier.Push.Key.Order >= push.Key.Order - OutageWindow).Append(results);
        var outages = Outages.Find(recent.SelectMany(each => each.Sightings));
        var history = known.Where(earlier => !earlier.Push.IsPullRequest).TakeLast(TestHistory.RecommendedPushes);
        List<PushResults> visible = [.. history, results];
        var failedTests = results.Sightings.Select(sighting => (int)sighting.TestId).Distinct();
        return
        [
            .. failedTests.Select(test => new FailureCase(push.Key, push.Baseline, Histories(visible, test))
            {
                IsBranch = push.IsPullRequest,
                Outages = outages,
            }),
        ];
    }

    private static TestHistory[] Histories(List<PushResults> pushes, int test) =>
    [
        .. Enumerable.Range(0, Project.Platforms).Select(platform =>
            new TestHistory($"platform {platform}", [.. pushes.SelectMany(push => push.Runs[test, platform] ?? [])])),
    ];

    /// <summary>
    /// The usual rule: once a test has passed and failed on one revision, all its failures are flakes.
    /// </summary>
    private static Verdict JudgeByName(FailureCase failureCase, TestHistory history)
    {
        // The runs of one push lie side by side.
        var isFlaky = failureCase.Platforms.Any(platform => platform.Runs
            .Zip(platform.Runs.Skip(1))
            .Any(pair => pair.First.Passed != pair.Second.Passed && pair.First.Push == pair.Second.Push));
        if (isFlaky)
        {
            return Verdict.Flaky;
        }

        var previous = history.Runs.LastOrDefault(run => run.Push.Order <= failureCase.Baseline?.Order);
        return previous?.Passed == false ? Verdict.Inherited : Verdict.New;
    }

    private void Tally(FailureCase failureCase, IEnumerable<Judgement> judgements, TestFarm farm, Project project)
    {
        // Retries that repeat a failure are one verdict, not several.
        foreach (var judgement in judgements.DistinctBy(each => (each.Platform, each.Failure.Symptom)))
        {
            var cause = farm.CauseOf(judgement.Failure);
            if (failureCase.Push.Order < FirstPushes)
            {
                ColdStart.Add(cause.Verdict, judgement.Finding.Verdict);
                continue;
            }

            var history = failureCase.Platforms.Single(platform => platform.Platform == judgement.Platform);
            Verdicts.Add(cause.Verdict, judgement.Finding.Verdict);
            ByNameAlone.Add(cause.Verdict, JudgeByName(failureCase, history));
            if (cause.Culprit is not null && !failureCase.IsBranch)
            {
                var range = CulpritRange.Find(history.Runs, failureCase.Push, judgement.Failure.Symptom);
                var holds = range?.Holds(cause.Culprit) == true;
                CulpritsHeld = new Rate(CulpritsHeld.Count + (holds ? 1 : 0), CulpritsHeld.Runs + 1);
                CulpritRangeWidths.Add(range?.Suspects(project.MainBranch).Count ?? 0);
            }
        }
    }
}
