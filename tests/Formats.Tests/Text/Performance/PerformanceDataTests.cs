namespace Logherd.Formats.Tests.Text;

public sealed class PerformanceDataTests
{
    private const string Good = """
        {"framework": {"name": "tea"}, "application": {"name": "firefox"}, "suites": [
        {"name": "boil", "value": 90, "unit": "s", "extraOptions": ["lid", "full"], "tags": ["a-1"], "foreWindow": 6,
        "subtests": [{"name": "rise", "value": 2, "lowerIsBetter": false, "replicates": [1, 3]}]},
        {"name": "pour", "subtests": [{"name": "cup", "value": 4}, {"name": "pot", "value": 5, "shouldAlert": false}]}]}
        """;

    [Fact]
    public void SuitesAndSubtestsBecomeMetricsWithPerfherdersDefaults()
    {
        var log = TextLogs.Parse($"noise PERFHERDER_DATA: {Good.ReplaceLineEndings(" ")} noise\n");

        Assert.Equal(
            [
                ("boil", null, 90.0, true), ("boil", "rise", 2, false),
                ("pour", "cup", 4, true), ("pour", "pot", 5, false),
            ],
            log.Metrics.Select(metric => (metric.Suite, metric.Test, metric.Value, metric.ShouldAlert)));
        var (suite, subtest) = (log.Metrics[0], log.Metrics[1]);
        Assert.Equal(("tea", "firefox", "s", 6), (suite.Framework, suite.Application, suite.Unit, suite.ForeWindow));
        Assert.Equal(["full", "lid"], subtest.ExtraOptions);
        Assert.Equal([1, 3], subtest.Replicates);
        Assert.False(subtest.LowerIsBetter);
        Assert.Empty(log.Warnings);
    }

    [Theory]
    [InlineData("\"suites\"", "suites", "not valid JSON")]
    [InlineData("\"framework\"", "\"frame\"", "has no \"framework\"")]
    [InlineData("firefox", "kettle", "application.name must be one of")]
    [InlineData("\"value\": 90", "\"value\": 1e13", "suites[0].value must be from")]
    [InlineData("\"value\": 4", "\"value\": \"4\"", "suites[1].subtests[0].value must be a number")]
    [InlineData("\"unit\": \"s\"", "\"unit\": \"\"", "unit must have 1 to 20 characters")]
    [InlineData("\"full\"", "\"lid\"", "extraOptions must hold at most 8 strings, all different")]
    [InlineData("a-1", "a 1", "tags may hold only")]
    [InlineData("\"foreWindow\": 6", "\"foreWindow\": 256", "foreWindow must be from 1 to 255")]
    [InlineData("false", "0", "must be true or false")]
    public void DataThatBreaksALimitIsSkippedWholeWithItsLineAndCause(string good, string bad, string cause)
    {
        var json = Good.ReplaceLineEndings(" ").Replace(good, bad, StringComparison.Ordinal);

        var log = TextLogs.Parse($"starting\nPERFHERDER_DATA: {json}\n");

        Assert.Empty(log.Metrics);
        Assert.StartsWith(
            "Line 2: PERFHERDER_DATA was skipped: ",
            Assert.Single(log.Warnings),
            StringComparison.Ordinal);
        Assert.Contains(cause, log.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void AMentionOfTheMarkerIsNoData() =>
        Assert.Empty(TextLogs.Parse("grep PERFHERDER_DATA: out.log\n").Warnings);

    [Fact]
    public void TheLastGoodTalosLineWins()
    {
        const string counters = """ "talos_counters": {"io": {"mean": 5}} """;

        var log = TextLogs.Parse($$$"""
            TALOSDATA: [{"testrun": {"suite": "old"}, "results": {"a": [1]}}]
            TALOSDATA: [{"testrun": {"suite": "tp"}, "results": {"a": [9, 1, 2], "b": [7, 9]}, {{{counters}}} }]
            TALOSDATA: [{"testrun":
            """);

        Assert.Equal(
            [("tp", null, 4.0), ("tp", "a", 2), ("tp", "b", 8), ("tp", "io", 5)],
            log.Metrics.Select(metric => (metric.Suite, metric.Test, Math.Round(metric.Value, 9))));
        Assert.StartsWith("Line 3: TALOSDATA", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }
}
