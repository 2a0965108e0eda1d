using System.Text;
using System.Text.Json;

namespace Logherd.Formats.Tests.Text;

public sealed class ProjectRuleTests
{
    [Fact]
    public void ARuleMakesAnErrorWithContextAndIsTheFirstCause()
    {
        var rule = new LogRule { Regex = @"^pressure \d{3}$", Context = 2, Explanation = "Open the valve." };

        var log = TextLogs.Parse("kettle.c:4:9: error: no lid\n\e[31mpressure 900\e[0m\n\nafter\nlater\n", rule);

        var cause = log.Causes[0];
        Assert.Equal((2, "pressure 900", "Open the valve."), (cause.Line, cause.Text, cause.Explanation));
        Assert.Equal(["kettle.c:4:9: error: no lid", "pressure 900", "", "after"], cause.Context!);
        Assert.Equal(cause, log.Errors[1]);
    }

    [Fact]
    public void TheFirstRuleWithALevelDecides()
    {
        LogRule[] rules =
        [
            new() { Contains = "PROBE.C", IgnoreCase = true, Level = "ignore" },
            new() { Contains = "no lid", Level = "warning" },
            new() { Contains = "lid" },
        ];

        var log = TextLogs.Parse("probe.c:1:1: error: no lid\nkettle.c:4:9: error: no lid\n", rules);

        Assert.Equal([(2L, "warning")], log.Errors.Select(error => (error.Line, error.Level)));
        Assert.False(log.Broken);
        Assert.Empty(log.Causes);
    }

    [Fact]
    public void AnIgnoredLineIsNotEvenAGuessAtTheCause()
    {
        var rule = new LogRule { Contains = "telemetry", Level = "ignore" };

        var log = TextLogs.Parse("dry\ntelemetry failed\nFinished: FAILURE\n", rule);

        Assert.Equal([1], TextLogs.LinesOf(log.Causes));
    }

    [Fact]
    public void RulesApplyToMozillaLogsToo()
    {
        var log = TextLogs.Parse(FramingTests.Buildbot, new LogRule { Contains = "kettle.js", Level = "ignore" });

        Assert.Empty(log.Errors);
    }

    [Fact]
    public void ACounterBecomesAMetricAndLeavesErrorsAlone()
    {
        LogRule[] rules =
        [
            new() { Contains = "lid", Counter = "lids" },
            new() { Contains = "cover", Counter = "lids" },
            new() { Contains = "spout", Counter = "spouts" },
        ];

        var log = TextLogs.Parse("a lid\nerror: no lid\na cover\n", rules);

        Assert.Equal(
            [("rules", "lids", 3.0), ("rules", "spouts", 0.0)],
            log.Metrics.Select(metric => (metric.Framework, metric.Suite, metric.Value)));
        Assert.Equal([2], TextLogs.LinesOf(log.Errors));
    }

    [Fact]
    public void WarningsCannotCrowdOutErrors()
    {
        var warnings = string.Concat(Enumerable.Range(0, 1_500).Select(number => $"loose {number}\n"));

        var log = TextLogs.Parse(warnings + "error: dry\n", new LogRule { Contains = "loose", Level = "warning" });

        Assert.Equal(1_001, log.Errors.Count);
        Assert.Equal("error: dry", log.Errors[^1].Text);
    }

    [Theory]
    [InlineData("null", "either")]
    [InlineData("{}", "either")]
    [InlineData("""{"contains": "a", "regex": "b"}""", "not both")]
    [InlineData("""{"contains": ""}""", "every line")]
    [InlineData("""{"contains": "a\nb"}""", "line break")]
    [InlineData("""{"regex": "("}""", "not valid")]
    [InlineData("""{"regex": "(a)\\1"}""", "backtracking")]
    [InlineData("""{"regex": "(a{900}){900}"}""", "backtracking")]
    [InlineData("""{"contains": "a", "level": "loud"}""", "level")]
    [InlineData("""{"contains": "a", "context": 21}""", "context")]
    [InlineData("""{"contains": "a", "counter": " "}""", "counter")]
    public void ABadRuleIsNamedByItsIndexAndCause(string json, string cause)
    {
        var rules =
            JsonSerializer.Deserialize<LogRule[]>($$"""[{"contains": "fine"}, {{json}}]""", JsonSerializerOptions.Web);

        var refusal = Assert.Throws<InvalidRuleException>(() => new LogRuleSet(rules!));

        Assert.StartsWith("rules[1]: ", refusal.Message, StringComparison.Ordinal);
        Assert.Contains(cause, refusal.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void OneSetServesManyParsesAtOnce()
    {
        var options = new ParseOptions { Rules = new LogRuleSet([new LogRule { Regex = "(a+)+b", Counter = "hits" }]) };

        var counts = Enumerable.Range(1, 16).AsParallel().AsOrdered().Select(count =>
        {
            var text = string.Concat(Enumerable.Repeat($"aab\n{new string('a', 200)}\n", count));
            return (int)LogParser.Parse(new MemoryStream(Encoding.UTF8.GetBytes(text)), options).Metrics[0].Value;
        });

        Assert.Equal(Enumerable.Range(1, 16), counts);
    }
}
