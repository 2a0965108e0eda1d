namespace Logherd.Formats.Tests.Reports;

public class PlaywrightProjectTests
{
    [Theory]
    [InlineData("id='' name=''", "map.spec.ts", "tablet", "tablet")]
    [InlineData("id='nightly' name='shop'", "e2e/map.setup.mjs", "signed in", "signed in")]
    [InlineData("name='merged'", "map.spec.ts", "firefox", "firefox")]
    [InlineData("id='' name=''", "map.spec.ts", "", null)]
    [InlineData("name='vitest tests'", "map.spec.ts", "runner-4", null)]
    [InlineData("id='1'", "shop.MapTest", "runner-4", null)]
    [InlineData("", "shop.MapTest", "firefox", null)]
    public void TheHostIsASubsuiteOnlyWhereItIsAProject(string root, string suite, string host, string? subsuite)
    {
        var log = Report.Parse($"""
            <testsuites {root}><testsuite name='{suite}' hostname='{host}'>
            <testcase name='zooms' classname='{suite}'><failure message='no tiles'/></testcase>
            </testsuite></testsuites>
            """);
        var withoutHost = Report.Parse(
            $"<testsuite name='{suite}'><testcase name='zooms' classname='{suite}'/></testsuite>");

        Assert.Equal(subsuite, Assert.Single(log.Results).Subsuite);
        Assert.Equal(subsuite, Assert.Single(log.Failures).Subsuite);
        Assert.Equal(withoutHost.Results[0].Test, log.Results[0].Test);
    }
}
