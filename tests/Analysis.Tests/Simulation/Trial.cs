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

    // The server learns the odds for each verdict. They move slowly, and that would be most of a trial's time.
    private const int PushesBetweenLearning = 20;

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
        var odds = (DefaultBranch: BreakageOdds.Prior, Changes: BreakageOdds.Prior);
        for (var time = 0; time < Project.Pushes; time++)
        {
            var results = farm.Test(project.Push(time));
            var known = pushes.FindAll(earlier => earlier.KnownAt <= results.KnownAt);
            if (time % PushesBetweenLearning == 0)
            {
                odds = LearnOdds(known, until: time);
            }

            var cases = Cases(results, known, results.Push.IsPullRequest ? odds.Changes : odds.DefaultBranch);
            var judgements = PushHealth.Judge(cases);
            foreach (var failureCase in cases)
            {
                var runs = failureCase.Platforms.SelectMany(platform => platform.Runs);
                var own = runs.Where(run => run.Push.Id == failureCase.Push.Id);
                var ids = own.SelectMany(run => run.Failures).Select(failure => failure.Id).ToHashSet();
                Tally(failureCase, judgements.Where(judgement => ids.Contains(judgement.Failure.Id)), farm, project);
            }

            pushes.Add(results);
        }
    }

    public static List<FailureCase> Cases(PushResults results, List<PushResults> known, BreakageOdds odds)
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
                Odds = odds,
            }),
        ];
    }

    /// <param name="known">The pushes that have finished.</param>
    /// <param name="until">The time of the last push of the main branch to learn from.</param>
    public static (BreakageOdds DefaultBranch, BreakageOdds Changes) LearnOdds(List<PushResults> known, long until)
    {
        var main = known
            .Where(earlier => !earlier.Push.IsPullRequest && earlier.Push.Key.Order <= until)
            .TakeLast(TestHistory.RecommendedPushes)
            .ToList();
        var failures = main.SelectMany(earlier => earlier.Failures).ToList();
        var firsts = new FirstFailures(failures, main.ConvertAll(earlier => earlier.Push.Key), isCut: false);
        var stretch = firsts.Stretch.ToHashSet();
        var sampled = main.FindAll(earlier => stretch.Contains(earlier.Push.Key));
        var branch = firsts.Follow(test => Histories(sampled, (int)test).Select(history => history.Runs));
        var changes = known.Where(earlier => earlier.Push.IsPullRequest).TakeLast(ChangeRecord.MaxPushes).ToList();
        var record = ChangeRecord.Count(changes.Count, changes.SelectMany(change => change.Failures), failures);
        return (BreakageOdds.OfDefaultBranch(branch), BreakageOdds.OfChanges(branch, record));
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
        foreach (var judgement in judgements.DistinctBy(each => (each.Platform, each.Failure.Signature)))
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
                var symptom = judgement.Failure.Symptom with { Variant = null };
                var range = CulpritRange.Find(history.Runs, failureCase.Push, symptom);
                var holds = range?.Holds(cause.Culprit) == true;
                CulpritsHeld = new Rate(CulpritsHeld.Count + (holds ? 1 : 0), CulpritsHeld.Runs + 1);
                CulpritRangeWidths.Add(range?.Suspects(project.DefaultBranch).Count ?? 0);
            }
        }
    }
}
