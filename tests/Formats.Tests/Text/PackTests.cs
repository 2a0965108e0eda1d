using System.Text;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

public sealed class PackTests
{
    internal static IReadOnlyList<(string Rank, string Line)> Samples { get; } =
    [
        .. File.ReadLines(Repository.PathOf("tests/Formats.Tests/Text/PackSamples.txt"))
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
    [InlineData("[03:04:05] error[E0425]: no lid")]
    [InlineData("build\tRun cargo\t2025-01-02T03:04:05.1234567Z error[E0425]: no lid")]
    [InlineData("2025-01-02T03:04:05.1234567Z #12 3.456 \e[31merror[E0425]: no lid  ")]
    public void ColoursAndTimesAreSetAside(string line)
    {
        var log = TextLogs.Parse($"Building\n{line}\n");

        Assert.Equal(new ErrorLine(2, "error[E0425]: no lid"), Assert.Single(log.Errors));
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
