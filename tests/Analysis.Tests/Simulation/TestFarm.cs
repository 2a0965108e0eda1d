using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

/// <summary>The true cause of a failure.</summary>
internal sealed record Cause(Verdict Verdict, string Message, PushKey? Culprit = null)
{
    /// <summary>The message as it was reported, with its own numbers.</summary>
    public string? Text { get; init; }
}

/// <summary>The results of one push, by test and platform, and the time at which they became known.</summary>
internal sealed record PushResults(PlantedPush Push, List<TestRun>[,] Runs, List<Sighting> Sightings, long KnownAt)
{
    /// <summary>Those that did not pass on retry.</summary>
    public List<PastFailure> Failures { get; } = [];
}

/// <summary>Runs a project's tests as a CI system would: skipping jobs, retrying, and finishing out of order.</summary>
internal sealed class TestFarm(Project project, Random random)
{
    private const int TestsPerJob = 20;
    private const int JobsThatRetry = 2;
    private const int AttemptsWithRetries = 3;
    private const double SkippedPushes = 0.1;
    private const double SkippedJobs = 0.1;
    private const double RerunOfFailedJobs = 0.3;
    private const double LatePushes = 0.1;
    private const double RunsHitByAnOutage = 0.1;

    private readonly List<Cause> _causes = [];
    private long _jobs;

    public Cause CauseOf(RunFailure failure) => _causes[(int)failure.Id];

    public PushResults Test(PlantedPush push)
    {
        var knownAt = push.Key.Order + (random.Chance(LatePushes) ? 3 : 0);
        var results = new PushResults(push, new List<TestRun>[Project.Tests, Project.Platforms], [], knownAt);
        var isSkipped = !push.IsPullRequest && random.Chance(SkippedPushes);
        for (var platform = 0; platform < Project.Platforms; platform++)
        {
            for (var job = 0; job < Project.Tests / TestsPerJob; job++)
            {
                var runsJob = !isSkipped && !random.Chance(SkippedJobs);
                if (runsJob && !RunJob(results, platform, job) && random.Chance(RerunOfFailedJobs))
                {
                    RunJob(results, platform, job);
                }
            }
        }

        AddSightings(results);
        return results;
    }

    private static void AddSightings(PushResults results)
    {
        for (var test = 0; test < Project.Tests; test++)
        {
            for (var platform = 0; platform < Project.Platforms; platform++)
            {
                var runs = results.Runs[test, platform] ?? [];
                foreach (var failure in runs.SelectMany(run => run.Failures))
                {
                    var passed = runs.Exists(run => run.Passed);
                    results.Sightings.Add(new Sighting(failure.Signature, test, results.Push.Key.Id, passed));
                }

                results.Failures.AddRange(runs
                    .Where(run => !runs.Exists(other => other.Passed && other.JobId == run.JobId))
                    .Select(run => new PastFailure(run.Push, test, run.Failures[0].Signature)));
            }
        }
    }

    private bool RunJob(PushResults results, int platform, int job)
    {
        var jobId = ++_jobs;
        var attempts = job < JobsThatRetry ? AttemptsWithRetries : 1;
        var passed = true;
        foreach (var test in Enumerable.Range(job * TestsPerJob, TestsPerJob))
        {
            var runs = results.Runs[test, platform] ??= [];
            Cause? cause = null;
            for (var attempt = 0; attempt < attempts && (attempt == 0 || cause is not null); attempt++)
            {
                cause = Attempt(results.Push, test, platform, cause);
                runs.Add(new TestRun(results.Push.Key, jobId, cause is null ? [] : [Report(cause)]));
            }

            passed &= cause is null;
        }

        return passed;
    }

    private Cause? Attempt(PlantedPush push, int test, int platform, Cause? previous)
    {
        // An outage is still there when the retry starts.
        if (push.Outage is not null && (previous?.Verdict == Verdict.Infra || random.Chance(RunsHitByAnOutage)))
        {
            return new Cause(Verdict.Infra, push.Outage);
        }

        var flake = Flake(project.Flakes[test], push, platform, previous);
        var breakage = push.Breakages.LastOrDefault(
            breakage => breakage.Test == test && (breakage.OnlyPlatform ?? platform) == platform);

        // A flake can strike before the broken part of the test is reached, and so hide the breakage.
        if (breakage is null || (flake is not null && flake.Message != breakage.Message))
        {
            return flake;
        }

        var verdict = breakage.Culprit == push.Key ? Verdict.New : Verdict.Inherited;
        return new Cause(verdict, breakage.Message, breakage.Culprit);
    }

    private Cause? Flake(PlantedFlake? flake, PlantedPush push, int platform, Cause? previous)
    {
        if (flake is null || push.Key.Order < flake.Since || (flake.OnlyPlatform ?? platform) != platform)
        {
            return null;
        }

        if (previous?.Verdict == Verdict.Flaky && random.Chance(flake.Stickiness))
        {
            return previous;
        }

        return random.Chance(flake.Rate) ? new Cause(Verdict.Flaky, random.Pick(flake.Messages)) : null;
    }

    private RunFailure Report(Cause cause)
    {
        var text = Messages.Fill(cause.Message, random);
        _causes.Add(cause with { Text = text });
        return new RunFailure(_causes.Count - 1, SignatureMasking.Of(text, "FAIL").Signature) { Message = text };
    }
}
