using System.Text.Json;
using Logherd.Formats.Mozlog;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Mozlog;

public class StructuredCorpusTests
{
    private const string Folder = "logs/structured";

    public static TheoryData<string> RawLogs => Corpus.Files(Folder, "*_raw.log*");

    public static TheoryData<string> Summaries => Corpus.Files(Folder, "*errorsummary*");

    public static TheoryData<string> WptReports => Corpus.Files(Folder, "*wptreport*");

    [Theory]
    [MemberData(nameof(RawLogs))]
    public void ARawLogGivesWhatMozlogItselfFinds(string path)
    {
        var (log, expected) = Read(path);

        Assert.Equal(LogFormats.Mozlog, log.Format);
        AssertResults(expected, log);
        AssertCrashes(expected, log);
        var unexpected = log.Failures.Where(failure => failure.Kind is "result" or "leak" or "assertions");
        var tallies = expected.GetProperty("status_handler");
        Assert.Equal(expected.GetProperty("unexpected").GetInt32(), unexpected.Count());
        AssertTally(tallies.GetProperty("unexpected_statuses"), unexpected.Select(failure => failure.Status!));
        AssertTally(tallies.GetProperty("known_intermittent_statuses"), log.FlakyAttempts.Select(f => f.Status!));
    }

    [Theory]
    [MemberData(nameof(RawLogs))]
    public void ThePublicReaderSeesEveryRecord(string path)
    {
        using var file = File.OpenRead(Corpus.PathOf(path));
        var records = new List<MozlogRecord>();

        var summary = new MozlogReader().OnOther(records.Add).Read(file);

        var expected = Expected(path);
        var actions = expected.GetProperty("status_handler").GetProperty("action_counts");
        var subtests = records.Where(record => record.Action == MozlogActions.TestStatus);
        Assert.Equal((records.Count, 0), (summary.Records, summary.BadLines));
        AssertTally(actions, records.Select(record => record.Action));
        AssertTally(expected.GetProperty("subtest_statuses"), subtests.Select(record => record.Status!));
        Assert.Equal(expected.GetProperty("unexpected_results").GetArrayLength(), records.Count(r => r.IsUnexpected));
    }

    [Theory]
    [MemberData(nameof(Summaries))]
    public void AnErrorSummaryGivesItsFailuresAndKnownIntermittents(string path)
    {
        var (log, expected) = Read(path);

        var results = expected.GetProperty("test_results").EnumerateArray().ToLookup(
            result => (result.Text("known_intermittent") ?? "").Split(' ').Contains(result.Text("status")), Identity);
        Assert.Equal(LogFormats.ErrorSummary, log.Format);
        Assert.Equal(results[false], log.Failures.Where(failure => failure.Kind == "result").Select(Identity));
        Assert.Equal(results[true], log.FlakyAttempts.Select(Identity));
        AssertCrashes(expected, log);
    }

    [Theory]
    [MemberData(nameof(WptReports))]
    public void AWptReportGivesWhatMozlogItselfFinds(string path)
    {
        var (log, expected) = Read(path);

        Assert.Equal(LogFormats.WptReport, log.Format);
        AssertResults(expected, log);
        Assert.Equal(expected.GetProperty("unexpected").GetInt32(), log.Failures.Count);
    }

    [Fact]
    public void ARawLogAndItsErrorSummaryAgree()
    {
        var (raw, _) = Read($"{Folder}/made-all-actions_raw.log");
        var (summary, _) = Read($"{Folder}/made-all-actions_errorsummary.log");

        var carriedOver = raw.Failures.Where(failure => failure.Kind is "result" or "crash");
        Assert.Equal(carriedOver.Select(Identity), summary.Failures.Select(Identity));
        Assert.Equal(raw.Errors.TakeLast(3).Select(error => error.Text), summary.Errors.Select(error => error.Text));
    }

    private static (ParsedLog Log, JsonElement Expected) Read(string path)
    {
        using var file = File.OpenRead(Corpus.PathOf(path));
        var log = SampleFiles.Parse(file);
        Assert.Empty(log.Warnings);
        return (log, Expected(path));
    }

    private static JsonElement Expected(string path) => JsonElement
        .Parse(File.ReadAllText(Corpus.PathOf($"{Folder}/expected.json")))
        .GetProperty(Path.GetFileName(path));

    private static void AssertResults(JsonElement expected, ParsedLog log)
    {
        Assert.Equal(expected.GetProperty("tests").GetInt32(), log.Results.Count);
        Assert.Equal(expected.GetProperty("subtests").GetInt32(), log.Subtests);
        AssertTally(expected.GetProperty("test_statuses"), log.Results.Select(result => result.Status));
        Assert.Equal(
            expected.GetProperty("unexpected_results").EnumerateArray().Select(Identity),
            log.Failures.Where(failure => failure.Kind == "result").Select(Identity));
    }

    private static void AssertCrashes(JsonElement expected, ParsedLog log) => Assert.Equal(
        expected.GetProperty("crashes").EnumerateArray().Select(crash => (crash.Text("test"), crash.Text("signature"))),
        log.Failures.Where(failure => failure.Kind == "crash").Select(crash => (crash.Test, crash.Message)));

    private static void AssertTally(JsonElement expected, IEnumerable<string> words) =>
        Assert.Equal(expected.Deserialize<Dictionary<string, int>>(), words.CountBy(word => word).ToDictionary());

    private static (string?, string?, string?, string?) Identity(JsonElement result) =>
        (result.Text("test"), result.Text("subtest"), result.Text("status"), result.Text("expected"));

    private static (string?, string?, string?, string?) Identity(Failure failure) =>
        (failure.Test, failure.Subtest, failure.Status, failure.Expected);
}
