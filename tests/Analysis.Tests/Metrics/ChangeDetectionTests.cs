using System.Text.Json.Nodes;
using Logherd.Analysis.Metrics;

namespace Logherd.Analysis.Tests;

public class ChangeDetectionTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;

    [Fact]
    public void EverySeriesOfTheCorpusGivesItsExpectedChanges()
    {
        var files = ReadCorpus("expected.json").AsObject();
        Assert.NotEmpty(files);
        foreach (var (file, expected) in files)
        {
            var rows = ReadCorpus(file)["test_runs"]!.AsArray();
            var points = rows.Select(row => new SeriesPoint(0, Start.AddSeconds((long)row![2]!), [(double)row[3]!]));

            var changes = ChangeDetection.Find(points);

            var wanted = expected!["changes"]!.AsArray();
            var times = expected["change_timestamps"]!.AsArray().Select(time => (long)time!);
            Assert.Equal(times, changes.Select(change => change.Point.PushedAt.ToUnixTimeSeconds()));
            foreach (var (want, change) in wanted.Zip(changes))
            {
                var t = want!["t"]!.ToString() == "Infinity" ? double.PositiveInfinity : (double)want["t"]!;
                Assert.Equal((int)want["index"]!, change.Index);
                Assert.Equal(t, change.T, tolerance: 1e-6);
                Assert.Equal((double)want["mean_before"]!, change.MeanBefore, tolerance: 1e-6);
                Assert.Equal((double)want["mean_after"]!, change.MeanAfter, tolerance: 1e-6);
            }
        }
    }

    [Fact]
    public void AStepIsFoundOnceTwelveValuesFollowIt()
    {
        Assert.Empty(ChangeDetection.Find(Step(100, 110).Take(41)));

        var change = Assert.Single(ChangeDetection.Find(Step(100, 110).Take(42).Reverse()));

        Assert.Equal((29, 30, 10), (change.Previous.PushId, change.Point.PushId, change.Percent));
    }

    [Fact]
    public void RepeatsOnOnePushCountAsValues()
    {
        double[] repeats = [0, 1, 0, 1, 0, 1, double.NaN];
        var points = Enumerable.Range(0, 6).Select(push =>
            new SeriesPoint(push, Start.AddHours(push), [.. repeats.Select(noise => noise + (push < 4 ? 50 : 60))]));

        Assert.Equal(4, Assert.Single(ChangeDetection.Find(points)).Index);
    }

    [Fact]
    public void RoundingMakesNoChangeInAConstantSeries() => Assert.Empty(ChangeDetection.Find(Step(0.1, 0.1)));

    [Theory]
    [InlineData(100, 102, true, true)]
    [InlineData(100, 90, true, false)]
    [InlineData(100, 90, false, true)]
    [InlineData(100, 101, true, null)]
    [InlineData(0, 5, true, null)]
    public void AChangeOfTwoPercentAlerts(double before, double after, bool lowerIsBetter, bool? isRegression)
    {
        var settings = new AlertSettings { LowerIsBetter = lowerIsBetter };

        var alerts = PerformanceAlerts.Find(Step(before, after), settings);

        Assert.Equal(isRegression, alerts.SingleOrDefault()?.IsRegression);
    }

    [Fact]
    public void AThresholdCanBeAnAbsoluteAmount()
    {
        var settings = new AlertSettings { Threshold = 5, ThresholdIsAbsolute = true };

        Assert.Single(PerformanceAlerts.Find(Step(0, 5), settings));
        Assert.Empty(PerformanceAlerts.Find(Step(1, 5), settings));
    }

    private static JsonNode ReadCorpus(string file) =>
        JsonNode.Parse(File.ReadAllText(Corpus.PathOf($"logs/perf/{file}")))!;

    private static IEnumerable<SeriesPoint> Step(double before, double after) => Enumerable.Range(0, 60)
        .Select(push => new SeriesPoint(push, Start.AddHours(push), [push < 30 ? before : after]));
}
