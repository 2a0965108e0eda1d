using Logherd.Analysis.History;
using Logherd.Analysis.Tests;
using Logherd.Analysis.Verdicts;
using Logherd.Ingest;
using Logherd.Ingest.Pushes;
using Simulated = Logherd.Analysis.Tests.Project;

namespace Logherd.Server.Tests;

/// <summary>
/// The simulator's figures hold for the server only if it loads the histories that the simulator builds.
/// </summary>
public class ReplayTests
{
    private const int Seed = 7;
    private const int Pushes = 40;

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ASimulatedProjectGetsTheSameVerdictsFromTheServerAsFromThePureFunctions()
    {
        await using var server = await TestServer.StartAsync();
        var random = new Random(Seed);
        var project = new Simulated(random);
        var farm = new TestFarm(project, random);
        var earlier = new List<PushResults>();
        var verdicts = new List<string>();
        for (var time = 0; time < Pushes; time++)
        {
            var results = farm.Test(project.Push(time));
            await SendAsync(server, results, farm);

            var health = (await server.GetAsync($"{TestClient.P}/pushes/{results.Push.Key.Revision}/health"))
                .Expect(200);
            var served = health.Json.GetProperty("failures").EnumerateArray().ToList();
            Assert.Equal(
                Expected(results, earlier).Order(),
                served.Select(each => $"{each.Text("test")} {each.Text("platform")} {each.Text("signature")} {each.Text("verdict")}")
                    .Order());
            verdicts.AddRange(served.Select(each => each.Text("verdict")!));
            earlier.Add(results);
        }

        Assert.Superset(new HashSet<string> { "new", "inherited", "flaky", "unknown" }, verdicts.ToHashSet());
        Assert.Contains(earlier, results => results.Push.IsPullRequest);
    }

    private static IEnumerable<string> Expected(PushResults results, List<PushResults> earlier)
    {
        var tests = RunsOf(results)
            .SelectMany(each => each.Run.Failures, (each, failure) => (failure.Id, each.Test))
            .ToDictionary();
        var odds = Trial.LearnOdds(earlier, until: results.Push.Baseline?.Order ?? 0);
        var cases = Trial.Cases(results, earlier, results.Push.IsPullRequest ? odds.Changes : odds.DefaultBranch);
        return PushHealth.Judge(cases)
            .Select(each => $"t{tests[each.Failure.Id]} {each.Platform} {each.Failure.Signature.Id} {NameOf(each.Finding.Verdict)}")
            .Distinct();

        static string NameOf(Verdict verdict) => verdict.ToString().ToLowerInvariant();
    }

    private static IEnumerable<(int Test, int Platform, TestRun Run)> RunsOf(PushResults results) =>
        from test in Enumerable.Range(0, Simulated.Tests)
        from platform in Enumerable.Range(0, Simulated.Platforms)
        from run in results.Runs[test, platform] ?? []
        select (test, platform, run);

    private static async Task SendAsync(TestServer server, PushResults results, TestFarm farm)
    {
        // A push that ran no job sends no report, and is still the baseline of the next.
        var key = results.Push.Key;
        var push = new PushSubmission
        {
            Revision = key.Revision,
            Branch = results.Push.IsPullRequest ? $"pull/{key.Order}" : "main",
            Base = results.Push.IsPullRequest ? results.Push.Baseline!.Revision : null,
            PushedAt = (long)TimeSpan.FromMinutes(10 * key.Order).TotalMilliseconds,
        };
        await server.Database.WriteAsync(
            async session => await server.Service<IngestWriters>()
                .Pushes(session, await Logherd.Store.Project.LockAsync(session, "app"))
                .SaveAsync(push), default);

        foreach (var job in RunsOf(results).GroupBy(each => each.Run.JobId).OrderBy(job => job.Key))
        {
            var log = string.Concat(job.Select(each => Records($"t{each.Test}", each.Run, farm)));
            var (firstTest, platform, _) = job.First();
            await server.ReportAsync(
                log, $"revision={key.Revision}&job=from{firstTest}&platform=platform {platform}&guid={job.Key}");
        }
    }

    private static string Records(string test, TestRun run, TestFarm farm)
    {
        var message = run.Passed ? null : farm.CauseOf(run.Failures[0]).Text;
        object end = run.Passed
            ? new { action = "test_end", time = 2, test, status = "PASS" }
            : new { action = "test_end", time = 2, test, status = "FAIL", expected = "PASS", message };
        return $"{JsonSerializer.Serialize(new { action = "test_start", time = 1, test })}\n{JsonSerializer.Serialize(end)}\n";
    }
}
