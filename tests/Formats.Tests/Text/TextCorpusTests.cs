using System.IO.Compression;
using System.Text.Json.Nodes;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

public sealed class TextCorpusTests
{
    private const int TreeherderCap = 40;

    public static TheoryData<string> MozillaLogs { get; } =
    [
        .. Corpus.Files("logs/text", "*.gz")
            .Select(row => Path.GetFileName(row.Data))
            .Where(name => !name.StartsWith("gha-", StringComparison.Ordinal))
            .Where(name => !name.StartsWith("travis-", StringComparison.Ordinal)),
    ];

    [Theory]
    [MemberData(nameof(MozillaLogs))]
    public void AMozillaLogGivesWhatTreeherderGives(string name)
    {
        var expected = TextLogs.Expected()[name]!;

        var log = TextLogs.ParseCorpusFile(name);

        Assert.Equal((long)expected["lines"]!, log.Lines);
        AssertErrors(expected, log);
        AssertPerfherder(Items(expected["perfherder"]), log);
        AssertTalos(Items(expected["talos"]), log);
        if (expected["treeherder_2015"] is { } old)
        {
            AssertHeaderAndDetails(old, log);
            AssertSteps(name, old, log);
        }
    }

    [Fact]
    public void TheFirstCauseOfMostFailedBuildsIsOneThatPeopleLabelled()
    {
        var labelled = TextLogs.Expected().Where(entry => entry.Value!["failure_spans"] is not null).ToList();
        List<string> misses = [];

        foreach (var (name, expected) in labelled)
        {
            var log = TextLogs.ParseCorpusFile(name);
            Assert.True(log.Broken, name);
            var line = log.Causes.FirstOrDefault()?.Line;
            if (!Items(expected!["failure_spans"]).Any(span => (long)span[0]! <= line && line <= (long)span[1]!))
            {
                misses.Add(name);
            }
        }

        Assert.NotEmpty(labelled);
        Assert.True(misses.Count <= labelled.Count * 0.3, $"Missed {misses.Count}: {string.Join(", ", misses)}");
    }

    private static void AssertErrors(JsonNode expected, ParsedLog log)
    {
        var errors = log.Errors.Take(TreeherderCap).ToList();
        var expectedErrors = Items(expected["errors"]);
        Assert.Equal(
            expectedErrors.Select(error => ((long)error["line"]!, (string)error["text"]!)),
            errors.Select(error => (error.Line, error.Text)));
        Assert.Equal(
            expectedErrors.Select(error => string.Join('\n', Items(error["search_terms"]))),
            errors.Select(error => string.Join('\n', SearchTerms.For(error.Text).Terms)));

        var uncapped = (int)expected["error_count_uncapped"]!;
        Assert.Equal(Math.Min(uncapped, 1000), log.Errors.Count);
        Assert.Equal(uncapped > 1000, log.ErrorsTruncated);
    }

    private static void AssertPerfherder(List<JsonNode> digests, ParsedLog log)
    {
        List<(string Framework, string Suite, double? Value)> expected = [];
        foreach (var digest in digests)
        {
            foreach (var suite in Items(digest["suites"]))
            {
                (string, string, double? Value) row = ((string)digest["framework"]!, (string)suite["name"]!, null);
                if (suite["value"] is { } value)
                {
                    expected.Add(row with { Value = (double)value });
                }

                expected.AddRange(Enumerable.Repeat(row, (int)suite["subtests"]!));
            }
        }

        var metrics = log.Metrics.Where(metric => digests.Count > 0 || metric.Framework != "talos");
        Assert.Equal(
            expected,
            metrics.Select(metric =>
                (metric.Framework, metric.Suite, metric.Test is null ? metric.Value : (double?)null)));
    }

    private static void AssertTalos(List<JsonNode> digests, ParsedLog log)
    {
        foreach (var digest in digests)
        {
            var metrics = log.Metrics.Where(metric => metric.Suite == (string)digest["suite"]!).ToList();
            Assert.NotEmpty(metrics);
            Assert.Equal((int)digest["pages"]!, metrics.Count(metric => metric.Replicates.Count > 0));
            Assert.Equal((int)digest["replicates"]!, metrics.Sum(metric => metric.Replicates.Count));
        }
    }

    private static void AssertHeaderAndDetails(JsonNode old, ParsedLog log)
    {
        if (old["header"] is JsonObject header)
        {
            Assert.Equal(header.ToDictionary(pair => pair.Key, pair => (string)pair.Value!), log.Header);
        }

        if (old["job_details"] is { } details)
        {
            // Treeherder left the CR of a CR LF on the end of a value.
            var expected = JsonNode.Parse(details.ToJsonString().Replace("\\r\"", "\"", StringComparison.Ordinal));
            var actual = TreeherderArtifacts.JobInfo(null, log.Details)["job_details"];
            Assert.True(JsonNode.DeepEquals(expected, actual), $"Expected {expected}, but got {actual}");
        }
    }

    private static void AssertSteps(string name, JsonNode old, ParsedLog log)
    {
        if (old["steps"] is not { } steps)
        {
            return;
        }

        var summary = TreeherderArtifacts.TextLogSummary(null, log.Header, log.Steps, log.Errors, log.ErrorsTruncated);
        var actual = Items(summary["step_data"]!["steps"]);
        string[] fields = ["name", "result", "started", "finished", "duration"];
        Assert.Equal(
            Items(steps).Select(step => string.Join('|', fields.Select(field => step[field]))),
            actual.Select(step => string.Join('|', fields.Select(field => step[field]))));

        var numbersOf2015 = NumberLinesByLineFeedsAlone(name);
        Assert.Equal(
            Items(steps).Select(step => ((int)step["first_line"]!, (int)step["last_line"]!)),
            log.Steps.Select(step => (numbersOf2015[(int)step.FirstLine], numbersOf2015[(int)step.LastLine])));
    }

    // For each line number of today, the number that the line had when a lone CR ended no line.
    private static List<int> NumberLinesByLineFeedsAlone(string name)
    {
        using var gzip = new GZipStream(File.OpenRead(Corpus.PathOf($"logs/text/{name}")), CompressionMode.Decompress);
        using var reader = new StreamReader(gzip);
        var lines = reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n');
        return [0, .. lines.SelectMany((line, index) => Enumerable.Repeat(index + 1, line.AsSpan().Count('\r') + 1))];
    }

    private static List<JsonNode> Items(JsonNode? array) => [.. array?.AsArray().OfType<JsonNode>() ?? []];
}
