using Logherd.Features.Health;

namespace Logherd.Server.Tests;

public class UnexcusedCauseTests
{
    private const string Report = "adds, test_boils=assert 80 == 100";
    private const string Coverage = "FAIL Required test coverage of 90% not reached. Total coverage: 50.00%\n";

    private const string Console = """
        ======== FAILURES ========
        ________ test_boils ________
        E       assert 80 == 100
        ======== short test summary info ========
        FAILED test_kettle.py::test_boils - assert 80 == 100
        ======== 1 failed, 1 passed in 0.1s ========

        """;

    [Theory]
    [BothSizes]
    public async Task ACoverageThresholdBesideAnInheritedFailureNeedsItsOwnExcuse(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console);
        await FailAsync(app, 2, Console + "make: *** [test] Error 1\n");
        await FailAsync(app, 3, Console + Coverage);
        await FailAsync(app, 4, Console + Coverage.Replace("50.00", "51.00"));

        Assert.Equal("test_boils inherited", await app.VerdictsAsync(2));
        Assert.Equal("test_boils inherited, unit new", await app.VerdictsAsync(3));
        Assert.Equal("test_boils inherited", await app.VerdictsAsync(4));
        var health = await app.HealthAsync(3);
        var cause = health.GetProperty("failures")[0];
        Assert.Equal("failed", health.Text("outcome"));
        Assert.Equal(("job", 7, Coverage.Trim()), (cause.Text("kind"), cause.Number("line"), cause.Text("message")));
    }

    [Fact]
    public async Task ACauseThatWasMendedDoesNotExcuseItsReturn()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console + Coverage);
        await FailAsync(app, 2, Console);
        await FailAsync(app, 3, Console + Coverage);

        Assert.Equal("test_boils inherited, unit new", await app.VerdictsAsync(3));
    }

    [Fact]
    public async Task ASecondCompilerErrorIsNotInheritedWithTheFirst()
    {
        const string first = "cart.c:12:3: error: unknown type name 'basket'\n";
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, first, "job=build");
        await app.SendAsync(2, first + "till.c:4:1: error: 'coins' undeclared\n", "job=build");

        Assert.Equal("build inherited, build new", await app.VerdictsAsync(2));
    }

    [Fact]
    public async Task AQuarantinedTestExcusesOnlyItself()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, new TestClock());
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console);
        var console = Console.Replace("80", "cold") + "ERROR: the schema has changed\n";
        await FailAsync(app, 2, console, Report.Replace("80", "cold"));
        var quarantine = new { test = "test_boils", owner = "kim", reason = "cold", ends_at = "2026-04-01" };
        (await server.PostAsync($"{app.Path}/quarantines", quarantine)).Expect(201);

        Assert.Equal("passed", (await app.HealthAsync(1)).Text("outcome"));
        Assert.Equal("failed", (await app.HealthAsync(2)).Text("outcome"));
    }

    [Fact]
    public async Task ARerunThatPassedClearsTheWholeJob()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console + Coverage);
        await app.RunAsync(1, "adds, test_boils");

        Assert.Equal("test_boils flaky", await app.VerdictsAsync(1));
    }

    [Fact]
    public async Task ALogOfTheFirstParserServesAsABase()
    {
        const string forget = "DELETE FROM log_causes; UPDATE logs SET parser_version = 1";
        const string ending = Coverage + "Could not save the cache\n";
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console + ending);
        await server.Database.WriteAsync(session => session.ExecuteAsync(forget), default);
        await FailAsync(app, 2, Console + ending);

        Assert.Equal("test_boils inherited", await app.VerdictsAsync(2));
    }

    [Theory]
    [BothSizes]
    public async Task AnExitCodeIsExcusedOnlyByAJobThatEndedWithIt(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, Report, "job=unit&exit_code=1");
        await app.RunAsync(2, Report, "job=unit&exit_code=1");
        await app.RunAsync(3, Report, "job=unit&exit_code=2");

        Assert.Equal("test_boils inherited", await app.VerdictsAsync(2));
        Assert.Equal("test_boils inherited, unit unknown", await app.VerdictsAsync(3));
    }

    [Fact]
    public async Task ABrokenBuildThatEndsWithAnotherCodeIsNotWhollyInherited()
    {
        const string log = "cart.c:12:3: error: unknown type name 'basket'\n";
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, log, "job=build&exit_code=2");
        await app.SendAsync(2, log, "job=build&exit_code=2");
        await app.SendAsync(3, log, "job=build&exit_code=3");

        Assert.Equal("build inherited", await app.VerdictsAsync(2));
        Assert.Equal("build inherited, build unknown", await app.VerdictsAsync(3));
    }

    [Theory]
    [BothSizes]
    public async Task WhereTheBaseHasNoExitCodeEarlierJobsOfItsNameTell(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, Report, "job=unit&exit_code=42");
        await app.RunAsync(2, Report);
        await app.RunAsync(3, Report, "job=unit&exit_code=42");

        Assert.Equal("test_boils inherited", await app.VerdictsAsync(3));
    }

    [Theory]
    [BothSizes]
    public async Task OnlyAJobThatFailedIsCutShortByTheWordsInItsConsole(Size size)
    {
        const string stop = "!!!!!!!! stopping after 1 failures !!!!!!!!";
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, Console);
        var stopped = await app.SendAsync(2, $"{Console}{stop}\n", "job=unit");
        await app.SendAsync(3, $"{Console}{stop}\nexit code: 0\n", "job=unit");

        var jobs = await server.Database.ReadAsync(session => session.QueryAsync<long>("SELECT id FROM jobs"), default);
        var found = await server.Database.ReadAsync(session => CutShort.LoadAsync(session, jobs), default);

        Assert.Equal(new CutShort(stopped.Number("log_id"), 7, stop), Assert.Single(found.Values));
    }

    [Fact]
    public async Task AStopAtAnInheritedFailureIsIncompleteThoughTheBaseStoppedThereToo()
    {
        const string stopped = Console + "!!!!!!!! stopping after 1 failures !!!!!!!!\n";
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await FailAsync(app, 1, stopped);
        await FailAsync(app, 2, stopped);

        var health = await app.HealthAsync(2);

        Assert.Equal(("test_boils inherited", "incomplete"), (await app.VerdictsAsync(2), health.Text("outcome")));
        Assert.Contains("stopping after 1 failures", health.GetProperty("reasons")[0].Text("text"));
    }

    private static async Task FailAsync(Timeline app, int push, string console, string report = Report)
    {
        await app.RunAsync(push, report, $"job=unit&guid=unit-{push}&name=junit.xml");
        await app.SendAsync(push, console, $"job=unit&guid=unit-{push}&name=console.log");
    }
}
