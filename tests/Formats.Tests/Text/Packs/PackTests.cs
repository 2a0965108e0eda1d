using System.Text;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

public sealed class PackTests
{
    internal static IReadOnlyList<(string Rank, string Line)> Samples { get; } =
    [
        .. File.ReadLines(Repository.PathOf("tests/Formats.Tests/Text/Packs/PackSamples.txt"))
            .Where(line => line.Length > 0 && !line.StartsWith('#'))
            .Select(line => line.Split(' ', 2))
            .Select(parts => (parts[0], parts[1])),
    ];

    [Fact]
    public void EachSampleGetsItsRank()
    {
        Assert.All(Samples, sample =>
        {
            var rule = Match(sample.Line);
            var rank = rule is { IsHeading: true } ? "Heading" : $"{rule?.Rank ?? Rank.None}";
            Assert.True(sample.Rank == rank, $"The rule was {rule}");
        });
    }

    [Fact]
    public void EveryRuleDecidesASample()
    {
        var unused = PackRules.All.Except(Samples.Select(sample => Match(sample.Line)));

        Assert.True(!unused.Any(), string.Join('\n', unused));
    }

    [Theory]
    [InlineData("\e[1m\e[31merror[E0425]\e[0m\e[1m: no lid\e[0m")]
    [InlineData("^[[31merror[E0425]^[[0m: no lid")]
    [InlineData("\e]8;;http://tea.test\e\\error[E0425]\e]8;;\a: no\e(B lid\e[K")]
    [InlineData("2025-01-02T03:04:05.1234567Z error[E0425]: no lid")]
    [InlineData("2025-01-02T03:04:05.123456Z 01E error[E0425]: no lid")]
    [InlineData("2025-01-02 03:04:05,123 error[E0425]: no lid")]
    [InlineData("[2025-01-02T03:04:05.123+01:00] error[E0425]: no lid")]
    [InlineData("\e_bk;t=1735787045000\aerror[E0425]: no lid")]
    [InlineData("\e[8mha:////4AAA+Lc=\e[0merror[E0425]: no lid")]
    [InlineData("[03:04:05] error[E0425]: no lid")]
    [InlineData("build\tRun cargo\t2025-01-02T03:04:05.1234567Z error[E0425]: no lid")]
    [InlineData("2025-01-02T03:04:05.1234567Z #12 3.456 \e[31merror[E0425]: no lid  ")]
    public void ColoursAndTimesAreSetAside(string line)
    {
        var log = TextLogs.Parse($"Building\n{line}\n");

        Assert.Equal(new ErrorLine(2, "error[E0425]: no lid"), Assert.Single(log.Errors));
    }

    [Theory]
    [InlineData("kettle-1  | FAILED boil.py::test_lid - assert 1 == 2")]
    [InlineData("@tea/kettle:test:unit:   ● Kettle › boils")]
    [InlineData("[03:04:05]W:\t [Step 1/2] --- FAIL: TestBoils (0.0s)")]
    public void AnErrorIsFoundAfterTheLabelOfItsProgram(string line) =>
        Assert.Equal([new ErrorLine(2, line)], TextLogs.Parse($"Building\n{line}\n").Errors);

    [Fact]
    public void ATracebackEndsInAnErrorWhateverItsName()
    {
        var log = TextLogs.Parse("Traceback (most recent call last):\n  File \"a.py\"\n    boil()\ntea.NoLid: open\n");

        Assert.Equal([new ErrorLine(4, "tea.NoLid: open")], log.Errors);
        Assert.True(log.Broken);
    }

    [Theory]
    [InlineData("==== PASSES ====\n_____ test_boils _____\n==== 1 passed in 1s ====\n")]
    [InlineData("==== PASSES ====\n_____ test_boils _____\n1 passed in 0.1s\n")]
    [InlineData("==== XFAILURES ====\n_____ test_boils _____\nE   assert 1 == 2\n==== 1 xfailed in 1s ====\n")]
    [InlineData("Pending:\n\n  1) Kettle boils\n     Failure/Error: boil\n\nFinished in 1 second\n")]
    public void TestsThatWentAsExpectedAreNoErrorsButLaterOnesAre(string text)
    {
        Assert.False(TextLogs.Parse(text).Broken);
        Assert.Equal(" Failure/Error: pour", TextLogs.Parse(text + " Failure/Error: pour").Errors.Single().Text);
    }

    [Fact]
    public void TheLineAfterAHeadingIsTheError()
    {
        var log = TextLogs.Parse("There was 1 failure:\n\n1) KettleTest::testBoils\ntoo cold\n");

        Assert.Equal(new ErrorLine(3, "1) KettleTest::testBoils"), Assert.Single(log.Errors));
    }

    [Fact]
    public void ALegacyCodePageGivesTheSameError()
    {
        const string text = "Building\nthé.c:4:9: error: café is cold\n";

        var log = TextLogs.Parse(Encoding.Latin1.GetBytes(text));

        Assert.Equal(TextLogs.Parse(text).Errors, log.Errors);
        Assert.Single(log.Errors);
    }

    private static PackRule? Match(string line) => new PackRules().Match(Encoding.UTF8.GetBytes(line));
}
