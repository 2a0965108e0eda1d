namespace Logherd.Formats.Tests.Reports;

public class TapTests
{
    [Theory]
    [InlineData("ok", "PASS test 1")]
    [InlineData("ok 1 adds", "PASS adds")]
    [InlineData("ok - 3 items", "PASS 3 items")]
    [InlineData("not ok 1 - adds # 2", "FAIL adds # 2")]
    [InlineData("ok 1 - adds # Skipped: no disk", "SKIP adds")]
    [InlineData("not ok 1 - adds # SKIP", "SKIP adds")]
    [InlineData("not ok 1 - adds # todo later", "TODO adds")]
    [InlineData("ok 1 - adds # TODO later", "PASS adds")]
    [InlineData(@"not ok 1 - adds \# TODO", "FAIL adds # TODO")]
    [InlineData(@"not ok 1 - adds \\# TODO", @"TODO adds \")]
    [InlineData("\e[31mnot ok\e[0m 1 - adds", "FAIL adds")]
    public void ATestLineGivesAStatusAndAName(string line, string row)
    {
        var log = Report.Parse($"1..1\n{line}\n");

        Assert.Equal([row], log.Rows());
        Assert.False(log.Broken);
    }

    [Theory]
    [InlineData("TAP version 14\nok 1\n", "no plan")]
    [InlineData("1..3\nok 1\n", "plan is for 3 tests, but the output has 1")]
    [InlineData("1..3\nok 1\nBail out! no disk\nok 2\n", "Bail out! no disk")]
    [InlineData("1..1\n    1..2\n    ok 1\nok 1\n", "plan is for 2 tests")]
    [InlineData("1..1\n    ok 1\n    1..1\nnot ok 1 - cart\n# died\n", "cart: died")]
    [InlineData("1..1\n    ok 1\n    Bail out!\n", "Bail out!")]
    public void ARunBreaksOutsideItsTests(string tap, string cause)
    {
        var log = Report.Parse(tap);

        Assert.True(log.Broken);
        Assert.Equal((1, 0, 0), log.Counts());
        Assert.Contains(cause, Assert.Single(log.Causes).Text);
    }

    [Theory]
    [InlineData("1..0 # SKIP no disk\n", 0)]
    [InlineData("ok 1\nok 2\n1..2\n", 2)]
    [InlineData("1..1\nok 1\n1..2\nok 1\nok 2\n", 3)]
    public void APlanThatIsMetLeavesTheRunSound(string tap, int tests)
    {
        var log = Report.Parse(tap);

        Assert.Equal(("tap", tests, false), (log.Format, log.Results.Count, log.Broken));
    }

    [Fact]
    public void TheVerdictsOfProveAreNoTests()
    {
        var log = Report.Parse("t/cart.t .. \n1..2\nok 1 - adds\nok\nok\nt/till.t .... \nok 1 - sums\n1..1\nok\n");

        Assert.Equal(["PASS adds", "PASS test 2", "PASS sums"], log.Rows());
        Assert.False(log.Broken);
    }

    [Fact]
    public void SubtestsCountInPlaceOfTheirParent()
    {
        var log = Report.Parse("""
            TAP version 14
            # Subtest: cart
                # Subtest: empty
                    not ok 1 - has no total
                    1..1
                not ok 1 - empty
                ok 2 - adds # time=1.5s
                1..2
            not ok 1 - cart
            ok 2 - till {
                ok 1 - opens
                1..1
            }
                not ok 1 - prints
            not ok 3 - receipt # TODO
            1..3
            """);

        Assert.Equal(
            ["FAIL cart > empty > has no total", "PASS cart > adds", "PASS till > opens", "TODO receipt > prints"],
            log.Rows());
        Assert.Equal(1500, log.Results[1].DurationMs);
        Assert.Equal(4, Assert.Single(log.Failures).Line);
        Assert.False(log.Broken);
    }

    [Fact]
    public void ABlockThatIsNeverClosedKeepsItsParent()
    {
        var log = Report.Parse("1..1\nnot ok 1 - cart {\n    ok 1 - adds\n");

        Assert.Equal(["PASS cart > adds"], log.Rows());
        Assert.True(log.Broken);
    }

    [Fact]
    public void TestsMayPrintMuchAfterNpmsBanner()
    {
        var noise = string.Concat(Enumerable.Repeat("connected\n", 50));

        var log = Report.Parse($"> shop@1.0 test\n> tape\n\nTAP version 13\n{noise}ok 1 a\n1..1");

        Assert.Equal(["PASS a"], log.Rows());
    }

    [Fact]
    public void YamlDescribesTheTestAboveAndHoldsNoTests()
    {
        var log = Report.Parse("""
            1..4
            not ok 1 - a
              ---
              duration_ms: 2.5
              error: |-
                first

                ok 9 - not a test
              stack: |-
                at a
              ...
            not ok 2 - b
              ---
              error:
                message: 'it''s wrong'
            not ok 3 - c
                ---
                expected: 1
                actual:   2
                ...
            not ok 4 - d
            #   got: 7
            # Looks like you failed 4 tests of 4.
            """);

        Assert.Equal(
            ["first\n\nok 9 - not a test", "it's wrong", "expected: 1\nactual: 2", "got: 7"],
            log.Failures.Select(failure => failure.Message));
        Assert.Equal(("at a", 2.5), (log.Failures[0].Stack, log.Results[0].DurationMs));
        Assert.False(log.Broken);
    }

    [Fact]
    public void NestingHasALimit() =>
        Assert.Contains("256 levels at line 2", Report.Refusal($"1..1\n{new string(' ', 4 * 256)}ok\n").Message);
}
