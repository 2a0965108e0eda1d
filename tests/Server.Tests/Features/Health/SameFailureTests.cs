namespace Logherd.Server.Tests;

public class SameFailureTests
{
    private const string Broken = "map did not load";

    [Theory]
    [BothSizes]
    public async Task AnExcuseIsForTheSameStatusCodeOnly(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a~assert 503 == 200, b~assert 503 == 200, c, d");
        await app.RunAsync(2, "a, b, c=assert 404 == 200, d=got 404 after 31 ms");
        await app.RunAsync(3, "a=assert 500 == 200, b=assert 503 == 200, c=assert 500 == 200, d=got 404 after 2 s");

        Assert.Equal("a new, b flaky, c new, d inherited", await app.VerdictsAsync(3));
    }

    [Fact]
    public async Task AFlakeThatAlwaysPassedOnRetryDoesNotExcuseThreeFailedTries()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a~cart is empty");
        await app.RunAsync(2, "a");

        const string tries = """
            <testsuite><testcase name='a'><failure message='cart is empty'/>
            <rerunFailure message='cart is empty'/><rerunFailure message='cart is empty'/></testcase></testsuite>
            """;
        await app.SendAsync(3, tries, "job=unit");

        var failure = (await app.HealthAsync(3)).GetProperty("failures")[0];
        Assert.Equal("unknown", failure.Text("verdict"));
        Assert.Contains("never on every try", failure.Text("evidence"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ATestThatIsBrokenInOneBrowserIsNewWhenItBreaksInAnother()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, Playwright(chromium: Broken, firefox: null), "job=e2e");
        await app.SendAsync(2, Playwright(chromium: Broken, firefox: Broken), "job=e2e");

        var failures = (await app.HealthAsync(2)).GetProperty("failures").EnumerateArray();

        Assert.Equal(
            ["firefox new", "chromium inherited"],
            failures.Select(each => $"{each.Text("subsuite")} {each.Text("verdict")}"));
        Assert.Equal("map.spec.js.zooms unknown", await app.VerdictsAsync(1));
    }

    [Theory]
    [InlineData("a, a")]
    [InlineData("other")]
    public async Task TwoFailingCasesOfOneNameAreNotInheritedFromOne(string atFirst)
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, atFirst);
        await app.RunAsync(2, $"a={Broken}, a");
        await app.RunAsync(3, $"a={Broken}, a={Broken}");
        await app.RunAsync(4, $"a={Broken}, a={Broken}");
        await app.RunAsync(5, $"a, a={Broken}");

        Assert.Equal("a new", await app.VerdictsAsync(2));
        Assert.Equal("a new", await app.VerdictsAsync(3));
        Assert.Equal("a inherited", await app.VerdictsAsync(4));
        Assert.Equal("a inherited", await app.VerdictsAsync(5));
    }

    [Theory]
    [InlineData("PASS", "FAIL PASS", "a flaky")]
    [InlineData("PASS PASS", "FAIL PASS", "a new")]
    [InlineData("PASS PASS", "FAIL PASS PASS", "a flaky")]
    public async Task APassIsARetryOnlyBeyondTheUsualListings(string usual, string here, string verdict)
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, RawLog(usual), "job=unit");
        await app.SendAsync(2, RawLog(here), "job=unit");

        Assert.Equal(verdict, await app.VerdictsAsync(2));
    }

    private static string Playwright(string? chromium, string? firefox)
    {
        return $"<testsuites id='' name=''>{Suite("chromium", chromium)}{Suite("firefox", firefox)}</testsuites>";

        static string Suite(string project, string? error) => $"""
            <testsuite name='map.spec.js' hostname='{project}'><testcase name='zooms' classname='map.spec.js'>
            {(error is null ? "" : $"<failure message='{error}'/>")}</testcase></testsuite>
            """;
    }

    private static string RawLog(string statuses) => string.Concat(statuses.Split(' ').Select(RawRun));

    private static string RawRun(string status)
    {
        var expected = status == "PASS" ? "" : ""","expected":"PASS" """;
        return $$"""
            {"action":"test_start","time":1,"test":"a"}
            {"action":"test_end","time":2,"test":"a","status":"{{status}}"{{expected}} }

            """;
    }
}
