using System.Text.Json;
using Logherd.Formats.Tests.Input;
using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Mozlog;

public class WptReportTests
{
    internal const string Report = """
        {"time_start": 1, "run_info": {"os": "linux"}, "results": [
          {"test": "/cart.html", "status": "OK", "duration": 40, "subsuite": "gpu", "subtests": [
            {"name": "adds", "status": "PASS", "message": null},
            {"name": "sums", "status": "FAIL", "expected": "PASS", "message": "3 is not 4"},
            {"name": "races", "status": "FAIL", "expected": "PASS", "known_intermittent": ["FAIL"]}]},
          {"test": "/pay.html", "status": "OK", "subsuite": null, "asserts": {"count": 2, "min": 0, "max": 1}},
          {"test": "/hang.html", "status": "", "start_time": 7, "subtests": []}],
         "lsan_leaks": [{"frames": ["Grow"], "scope": "/", "allowed_match": null}],
         "mozleak": {"/": {"objects": [], "total": [{"process": "tab", "bytes": 9, "threshold": 8}]}}}
        """;

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    [Fact]
    public void AReportGivesTheFailuresOfItsRawLog()
    {
        var raw = Parse("""
            {"action": "test_start", "test": "/cart.html", "subsuite": "gpu", "time": 0}
            {"action": "test_status", "test": "/cart.html", "subsuite": "gpu", "subtest": "sums", "status": "FAIL",
              "expected": "PASS", "message": "3 is not 4"}
            {"action": "test_end", "test": "/cart.html", "subsuite": "gpu", "status": "OK", "time": 40}
            {"action": "assertion_count", "test": "/pay.html", "count": 2, "min_expected": 0, "max_expected": 1}
            {"action": "test_end", "test": "/pay.html", "status": "OK"}
            {"action": "test_start", "test": "/hang.html"}
            {"action": "lsan_leak", "frames": ["Grow"], "scope": "/"}
            {"action": "mozleak_total", "process": "tab", "bytes": 9, "threshold": 8, "scope": "/"}
            """.Replace(",\n ", ",", StringComparison.Ordinal));

        var report = Parse(Report);

        Assert.Equal(raw.Results, report.Results);
        Assert.Equal(
            raw.Failures.OrderBy(failure => failure.Kind).Select(failure => failure with { Line = 0 }),
            report.Failures.OrderBy(failure => failure.Kind).Select(failure => failure with { Line = 0 }));
        Assert.Equal([2, 6, 7, 8, 9], report.Failures.Select(failure => failure.Line));
        Assert.Equal((3, "races"), (report.Subtests, Assert.Single(report.FlakyAttempts).Subtest));
    }

    [Fact]
    public void SeveralObjectsAreRepeatedRuns()
    {
        var log = Parse("""
            Nightly run
            {"run_info": {}, "results": [{"test": "/a", "status": "ERROR", "expected": "OK", "subtests": []}]}
            {"run_info": {}, "results": [{"test": "/a", "status": "OK", "subtests": []}]}{"results": []}
            """);

        Assert.Equal((1, 1), (log.Failed, log.Passed));
        Assert.Equal((2, true), (Assert.Single(log.Failures).Line, log.Failures[0].PassedOnRetry));
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void AReportCutOffAnywhereIsRefused()
    {
        var file = Utf8(Report);

        for (var length = 90; length < file.Length; length++)
        {
            Assert.StartsWith("The JSON is cut off: it ends at line", Refusal(file[..length]).Message);
        }
    }

    [Fact]
    public void AFaultIsNamedByItsLine() => Assert.StartsWith(
        "The JSON is malformed at line 4, before: oops",
        Refusal(Utf8(Report.Replace("\"3 is not 4\"", "oops", StringComparison.Ordinal))).Message);

    [Fact]
    public void ALargeReportIsReadWhereverItsValuesMeetTheEndOfABuffer()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var results = Enumerable.Range(0, 1500).Select(number => new
            {
                test = $"/é{number}",
                status = "OK",
                duration = random.Next(),
                message = new string('é', number == 700 ? 60_000 : random.Next(30)),
                subtests = Enumerable.Repeat(new { name = "n", status = "PASS", odd = false }, random.Next(4)),
            }).ToList();
            var layout = seed % 2 == 0 ? Indented : JsonSerializerOptions.Default;
            var file = JsonSerializer.SerializeToUtf8Bytes(new { results }, layout);

            var log = Parse(new ChoppedStream(file, 9000, seed));

            Assert.Equal(
                results.Select(result => new TestResult(result.test, Outcome.Passed, "OK", result.duration)),
                log.Results);
            Assert.Equal(results.Sum(result => result.subtests.Count()), log.Subtests);
        }
    }
}
