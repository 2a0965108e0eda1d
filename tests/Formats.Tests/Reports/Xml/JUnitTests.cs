namespace Logherd.Formats.Tests.Reports;

public class JUnitTests
{
    [Theory]
    [InlineData("", "", "PASS")]
    [InlineData("status='run'", "", "PASS")]
    [InlineData("", "<failure/>", "FAIL")]
    [InlineData("", "<error/>", "ERROR")]
    [InlineData("", "<skipped/>", "SKIP")]
    [InlineData("", "<skipped/><failure/>", "FAIL")]
    [InlineData("", "<error/><failure/><skipped/>", "ERROR")]
    [InlineData("status='notrun'", "", "SKIP")]
    [InlineData("status='disabled'", "", "SKIP")]
    [InlineData("result='suppressed'", "", "SKIP")]
    [InlineData("result='skipped'", "<failure/>", "FAIL")]
    public void ACaseCountsOnceByItsWorstOutcome(string attributes, string children, string status)
    {
        var log = Report.Parse(
            $"<testsuite tests='9'><testcase name='a' {attributes}>{children}</testcase></testsuite>");

        Assert.Equal([$"{status} a"], log.Rows());
        Assert.Equal(log.Failed, log.Failures.Count);
    }

    [Theory]
    [InlineData("shop.CartTest", "shop.CartTest", "adds", "shop.CartTest.adds", null)]
    [InlineData("shop.CartTest", "shop.CartTest", "shop.CartTest.adds", "shop.CartTest.adds", null)]
    [InlineData("", "shop.CartTest", "CartTest.adds", "shop.CartTest.adds", null)]
    [InlineData("", "Cart", "CartIsEmpty", "Cart.CartIsEmpty", null)]
    [InlineData("", "CartSpec", "adds an item", "CartSpec > adds an item", null)]
    [InlineData("pytest", "tests.test_cart", "test_add[a b]", "tests.test_cart.test_add[a b]", null)]
    [InlineData("CartTest-20260102030405", "CartTest", "adds", "CartTest.adds", null)]
    [InlineData("nightly 2026-01-02T03:04:05Z", "", "adds", "nightly > adds", null)]
    [InlineData("firefox", "CartTest", "adds", "CartTest.adds", "firefox")]
    [InlineData(@"Shop\CartTest::adds", "Shop.CartTest", "adds", "Shop.CartTest.adds", null)]
    [InlineData(@"e2e\cart.ts", @"e2e\cart.ts", "adds an item", @"e2e\cart.ts > adds an item", null)]
    [InlineData("cart.test.js", "", "adds an item", "cart.test.js > adds an item", null)]
    [InlineData("/home/ci/7/cart.test.js", "", "adds", "cart.test.js > adds", null)]
    [InlineData("cart", "cart adds", "cart adds", "cart adds", null)]
    [InlineData("cart", "adds", "cart adds", "cart adds", null)]
    [InlineData("", "", "", "(unnamed)", null)]
    public void ANameIsStableAndSaysNothingTwice(string suite, string type, string name, string test, string? variant)
    {
        var log = Report.Parse($"<testsuite name='{suite}'><testcase classname='{type}' name='{name}'/></testsuite>");

        Assert.Equal((test, variant), (log.Results[0].Test, log.Results[0].Subsuite));
    }

    [Theory]
    [InlineData("1.5", 1500.0)]
    [InlineData("0,014", 14.0)]
    [InlineData("2,503.1", 2_503_100.0)]
    [InlineData("2.503,1", 2_503_100.0)]
    [InlineData("1.7e-05", 0.017)]
    [InlineData(" 2 ", 2000.0)]
    [InlineData("", null)]
    [InlineData("-1", null)]
    [InlineData("3s", null)]
    [InlineData("NaN", null)]
    [InlineData("1e999", null)]
    public void AnUnusableTimeIsUnknownAndTheCaseStays(string time, double? ms)
    {
        var log = Report.Parse($"<testsuite timestamp='3 Mai CEST'><testcase name='a' time='{time}'/></testsuite>");

        Assert.Equal(ms, Assert.Single(log.Results).DurationMs);
    }

    [Fact]
    public void AFailureHasItsMessageStackAndLine()
    {
        var log = Report.Parse("""
            <testsuite>
              <testcase name="a"><failure message="1 &lt; 2">at a()</failure><failure>and b</failure></testcase>
              <testcase name="b"><failure>Error: no
                at b (b.js:1)</failure></testcase>
              <testcase name="c"><error type="IOError"/></testcase>
            </testsuite>
            """);

        Assert.Equal(["1 < 2", "Error: no", "IOError"], log.Failures.Select(failure => failure.Message));
        Assert.Equal("at a()\n\nand b", log.Failures[0].Stack);
        Assert.Equal([2L, 3L, 5L], log.Failures.Select(failure => failure.Line!.Value));
    }

    [Fact]
    public void OutputStandsInForAMissingStack()
    {
        var log = Report.Parse("""
            <testsuite><testcase><failure message="Failed"/><system-out>got 3</system-out></testcase></testsuite>
            """);

        Assert.Equal(("Failed", "got 3"), (log.Failures[0].Message, log.Failures[0].Stack));
    }

    [Fact]
    public void SuitesAreWalkedToAnyDepthAndALikeNameIsNoRetry()
    {
        var log = Report.Parse("""
            <testsuites><testsuite name="x"><testsuite name="y">
              <testcase name="a"><failure/></testcase><testcase name="a"/>
            </testsuite><testcase name="a"/></testsuite></testsuites>
            """);

        Assert.Equal(["FAIL x > y > a", "PASS x > y > a", "PASS x > a"], log.Rows());
        Assert.False(log.Failures[0].PassedOnRetry);
        Assert.Empty(log.FlakyAttempts);
    }

    [Fact]
    public void AttemptsAreFlakyOnlyWhenTheCasePassed()
    {
        var log = Report.Parse("""
            <testsuite tests="5">
              <testcase name="flaky">
                <flakyFailure message="one"><stackTrace>at x</stackTrace><system-out>noise</system-out></flakyFailure>
                <flakyError message="two"/>
              </testcase>
              <testcase name="bad"><failure message="first"/><rerunFailure message="again"/></testcase>
            </testsuite>
            """);

        Assert.Equal([3, 2], log.Results.Select(result => result.Attempts));
        Assert.Equal(
            [("FAIL", "one", "at x"), ("ERROR", "two", null)],
            log.FlakyAttempts.Select(attempt => (attempt.Status, attempt.Message, attempt.Stack)));
        Assert.Equal("first", Assert.Single(log.Failures).Message);
    }

    [Fact]
    public void AttachmentsComeFromOutputAndProperties()
    {
        var noise = string.Concat(Enumerable.Repeat("a line of output\n", 20_000));
        var log = Report.Parse($"""
            <testsuite><testcase name="a"><failure/>
              <properties>
                <property name="attachment" value="a.png"/><property name="attachment2">b.png</property>
                <property name="owner" value="nobody"/>
              </properties>
              <system-out>{noise}[[ATTACHMENT|c&amp;d[1].png]]</system-out>
            </testcase></testsuite>
            """);

        Assert.Equal(["a.png", "b.png", "c&d[1].png"], log.Results[0].Attachments!);
        Assert.Equal(log.Results[0].Attachments!, log.Failures[0].Attachments!);
    }

    [Fact]
    public void AnErrorOfTheSuiteBreaksTheRun()
    {
        var log = Report.Parse("<testsuite name='CartTest'>\n<error message='class not found'/></testsuite>");

        Assert.True(log.Broken);
        Assert.Empty(log.Results);
        Assert.Equal(new ErrorLine(2, "CartTest: class not found"), Assert.Single(log.Causes));
    }

    [Fact]
    public void AFailedStatusWithoutAFailureIsPointedOut()
    {
        var log = Report.Parse("<testsuite><testcase name='a' status='failed'/></testsuite>");

        Assert.Contains("no <failure>", Assert.Single(log.Warnings));
    }
}
