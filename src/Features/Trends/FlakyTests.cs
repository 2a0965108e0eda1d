using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Trends;

/// <summary>A test that flakes. The low and the high rate are the ends of a 95% interval.</summary>
internal sealed record FlakyTest(
    string Test,
    string? Subsuite,
    string? Platform,
    string? Options,
    string? JobName,
    int Flakes,
    int Runs,
    double Rate,
    double RateLow,
    double RateHigh,
    int PassedOnRetry,
    int PassedOnSameRevision,
    int Scattered,
    string LastRevision,
    string? Message,
    List<FlakySignature> Signatures) : IConfiguredTest;

/// <summary>One of the ways in which a test flakes.</summary>
internal sealed record FlakySignature(
    string Signature, string? Text, string? Subtest, int Flakes, double Rate, double RateLow, double RateHigh);

internal sealed class FlakyTests(Database database)
{
    /// <summary>The flaky tests of the latest pushes, worst first.</summary>
    public Listing<FlakyTest> List(Project project, WindowRequest request) =>
        database.Compute(session => ComputeAsync(session, project, request));

    private static async Task<IEnumerable<FlakyTest>> ComputeAsync(
        Session session, Project project, WindowRequest request)
    {
        var (window, history) = await request.OpenAsync(session, project);
        var jobs = await window.LoadJobsAsync();
        var failures = await StoredFailure.OfJobsAsync(window, jobs.Keys, "test_id + 0 IS NOT NULL");
        var testIds = failures.Select(failure => failure.TestId!.Value).Distinct().Order().ToList();
        var runs = await TestRuns.LoadAsync(window, jobs, failures, testIds);

        var outages = FindCausedByOutage(failures, jobs);
        var isOnBranch = window.Pushes.ConvertAll(
            push => request.Branch is not null || history.IsOnDefaultBranch(push));
        var measured = testIds.SelectMany(
            testId => RunSeries.Split(WithoutOutages(runs.Of(testId), outages))
                .Where(group => group.Runs.Exists(run => !run.Run.Passed)),
            (testId, group) => (TestId: testId, group.Configuration, Report: Measure(group.Runs, isOnBranch)));
        var ranked = Flakiness.Rank(measured, test => test.Report);

        var names = await CatalogTest.LoadNamesAsync(session, ranked.Select(test => test.TestId));
        var signatures = ranked.SelectMany(test => test.Report.Symptoms).Select(flaky => flaky.Symptom.Signature.Id);
        var texts = await StoredSignature.LoadAsync(session, window.ProjectId, signatures);
        return ranked.Select(test => Describe(names[test.TestId], test.Configuration, test.Report, texts));
    }

    /// <summary>One test that cannot reach a host may be flaky. Several on one push have met an outage.</summary>
    private static HashSet<long> FindCausedByOutage(List<StoredFailure> failures, Dictionary<long, WindowJob> jobs)
    {
        var outages = failures
            .Where(failure => failure.SignatureKind == (long)SignatureKind.Network)
            .GroupBy(failure => (jobs[failure.JobId].PushId, failure.Signature))
            .Where(alike => alike.DistinctBy(failure => failure.TestId).Count() >= Outages.MinTests);
        return [.. outages.SelectMany(alike => alike).Select(failure => failure.Id)];
    }

    private static List<JobRun> WithoutOutages(List<JobRun> runs, HashSet<long> outages) =>
        outages.Count == 0 ? runs : runs.FindAll(run => !run.Run.Failures.Any(each => outages.Contains(each.Id)));

    private static FlakinessReport Measure(List<JobRun> runs, List<bool> isOnBranch)
    {
        var pushes = PushRuns.InOrder(runs.Select(run => run.Run)).ToLookup(push => isOnBranch[(int)push.Push.Order]);
        return Flakiness.Measure([.. pushes[true]], elsewhere: pushes[false]);
    }

    private static FlakyTest Describe(
        TestName test, Configuration configuration, FlakinessReport report, Dictionary<string, StoredSignature> texts)
    {
        var rate = report.Rate;
        var signatures = report.Symptoms.Select(flaky => Describe(flaky, texts)).ToList();
        return new FlakyTest(
            test.Name, test.Subsuite, configuration.Platform, configuration.Options, configuration.JobName,
            rate.Count, rate.Runs, rate.Value.Rounded(), rate.Low.Rounded(), rate.High.Rounded(),
            Count(FlakeProof.PassedOnRetry), Count(FlakeProof.PassedOnSameRevision), Count(FlakeProof.Scattered),
            report.Flakes[^1].Run.Push.Revision, signatures.FirstOrDefault()?.Text, signatures);

        int Count(FlakeProof proof) => report.Flakes.Count(flake => flake.Proof == proof);
    }

    private static FlakySignature Describe(FlakySymptom flaky, Dictionary<string, StoredSignature> texts)
    {
        var id = flaky.Symptom.Signature.Id;
        var rate = flaky.Rate;
        var text = texts.GetValueOrDefault(id)?.Text;
        return new FlakySignature(
            id, text, flaky.Symptom.Subtest, rate.Count, rate.Value.Rounded(), rate.Low.Rounded(), rate.High.Rounded());
    }
}
