using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;

namespace Logherd.Features.Trends;

/// <summary>The flaky tests of the latest pushes, worst first.</summary>
internal static class FlakyList
{
    private static readonly ComputedList<Row> List = new ComputedList<Row>("flaky")
        .Text("test", row => row.Test.Name)
        .Text("subsuite", row => row.Test.Subsuite)
        .Text("platform", row => row.Configuration.Platform)
        .Text("options", row => row.Configuration.Options)
        .Text("job_name", row => row.Configuration.JobName)
        .Integer("flakes", row => row.Report.Rate.Count)
        .Integer("runs", row => row.Report.Rate.Runs)
        .Real("rate", row => row.Report.Rate.Value)
        .Real("rate_low", row => row.Report.Rate.Low)
        .Real("rate_high", row => row.Report.Rate.High)
        .Integer("passed_on_retry", row => row.Count(FlakeProof.PassedOnRetry))
        .Integer("passed_on_same_revision", row => row.Count(FlakeProof.PassedOnSameRevision))
        .Integer("scattered", row => row.Count(FlakeProof.Scattered))
        .Text("last_revision", row => row.Report.Flakes[^1].Run.Push.Revision)
        .Text("message", row => row.Signatures.FirstOrDefault()?.Text)
        .Nested("signatures", row => row.Signatures);

    public static void MapFlaky(this IEndpointRouteBuilder project) => WindowRequest.Describe(List
        .Map(project, "/flaky", ComputeAsync)
        .Describe("Flaky tests for each platform, worst first")
        .WithParameter("branch", "Read only this branch."));

    public static Task<ComputedRows> OpenAsync(HttpContext context, Session session) =>
        List.OpenAsync(context, session, ComputeAsync);

    private static async Task<IEnumerable<Row>> ComputeAsync(HttpContext context, Session session)
    {
        var request = await WindowRequest.ReadAsync(context, session);
        var window = request.Window;
        var jobs = await window.LoadJobsAsync();
        var failures = await StoredFailure.OfJobsAsync(window, jobs.Keys, "test_id + 0 IS NOT NULL");
        var testIds = failures.Select(failure => failure.TestId!.Value).Distinct().Order().ToList();
        var runs = await TestRuns.LoadAsync(window, jobs, failures, testIds);

        var struck = FindStruckByOutage(failures, jobs);
        var isOnLine = window.Pushes.ConvertAll(push => request.Branch is not null || request.Lines.IsMain(push));
        var measured = testIds.SelectMany(
            testId => Configuration.Group(Unspoiled(runs.Of(testId), struck), run => run.Job)
                .Where(group => group.Runs.Exists(run => !run.Run.Passed)),
            (testId, group) => (TestId: testId, group.Configuration, Report: Measure(group.Runs, isOnLine)));
        var ranked = Flakiness.Rank(measured, test => test.Report);

        var names = await Results.CatalogTest.LoadNamesAsync(session, ranked.Select(test => test.TestId));
        var signatures = ranked.SelectMany(test => test.Report.Symptoms).Select(flaky => flaky.Symptom.Signature.Id);
        var texts = await StoredSignature.LoadAsync(session, window.ProjectId, signatures);
        return ranked.Select(test => new Row(
            names[test.TestId],
            test.Configuration,
            test.Report,
            [.. test.Report.Symptoms.Select(flaky => Describe(flaky, texts))]));
    }

    /// <summary>One test that cannot reach a host may be flaky. Several on one push have met an outage.</summary>
    private static HashSet<long> FindStruckByOutage(List<StoredFailure> failures, Dictionary<long, WindowJob> jobs)
    {
        var outages = failures
            .Where(failure => failure.SignatureKind == (long)SignatureKind.Network)
            .GroupBy(failure => (jobs[failure.JobId].PushId, failure.Signature))
            .Where(alike => alike.DistinctBy(failure => failure.TestId).Count() >= Outages.MinTests);
        return [.. outages.SelectMany(alike => alike).Select(failure => failure.Id)];
    }

    private static List<JobRun> Unspoiled(List<JobRun> runs, HashSet<long> struck) =>
        struck.Count == 0 ? runs : runs.FindAll(run => !run.Run.Failures.Any(failure => struck.Contains(failure.Id)));

    private static FlakinessReport Measure(List<JobRun> runs, List<bool> isOnLine)
    {
        var pushes = PushRuns.InOrder(runs.Select(run => run.Run)).ToLookup(push => isOnLine[(int)push.Push.Order]);
        return Flakiness.Measure([.. pushes[true]], elsewhere: pushes[false]);
    }

    private static FlakySignature Describe(FlakySymptom flaky, Dictionary<string, StoredSignature> texts)
    {
        var id = flaky.Symptom.Signature.Id;
        var rate = flaky.Rate;
        var text = texts.GetValueOrDefault(id)?.Text;
        return new FlakySignature(
            id, text, flaky.Symptom.Subtest, rate.Count, Round(rate.Value), Round(rate.Low), Round(rate.High));

        static double Round(double share) => Math.Round(share, 4);
    }

    private sealed record Row(
        TestName Test, Configuration Configuration, FlakinessReport Report, List<FlakySignature> Signatures)
    {
        public int Count(FlakeProof proof) => Report.Flakes.Count(flake => flake.Proof == proof);
    }

    private sealed record FlakySignature(
        string Signature, string? Text, string? Subtest, int Flakes, double Rate, double RateLow, double RateHigh);
}
