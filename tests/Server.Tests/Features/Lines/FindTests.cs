using Logherd.Features.Lines;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class FindTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task FindPassesOverColourCodes()
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        var first = (await server.GetAsync($"{P}/logs/1/find?q=Error: a.b&limit=1")).Json;

        Assert.Equal("""[{"line":1,"text":"Error: a.b","start":0,"length":10,"cut":false}]""", first.Text("matches"));
    }

    [Fact]
    public async Task FindGoesOnWhereItStopped()
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        var first = (await server.GetAsync($"{P}/logs/1/find?q=Error: a.b&limit=1")).Json;

        Assert.Equal(
            ["4"],
            await server.ColumnAsync(
                $"{P}/logs/1/find?q=Error: a.b&from={first.GetProperty("meta").Number("next")}",
                "line"));
    }

    [Theory]
    [InlineData("a.b%20", "4")]
    [InlineData("%20", "1,3,4")]
    public async Task SpacesArePartOfWhatIsLookedFor(string text, string lines)
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        Assert.Equal(lines, string.Join(',', await server.ColumnAsync($"{P}/logs/1/find?q={text}", "line")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("q=")]
    [InlineData("q=a&q=b")]
    public async Task FindNeedsExactlyOneText(string query)
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        (await server.GetAsync($"{P}/logs/1/find?{query}")).ExpectProblem(400, "must be given once");
    }

    [Fact]
    public async Task FindTakesARegexInAnyCase()
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        Assert.Equal(
            ["1", "3"],
            await server.ColumnAsync($"{P}/logs/1/find?q=^error: a.b$&regex=true&ignore_case=true", "line"));
    }

    [Fact]
    public async Task APatternThatCannotBeRunIsRefused()
    {
        var server = await shared.GetAsync(Size.Embedded, SendColouredLogAsync);

        (await server.GetAsync($"{P}/logs/1/find?q=(a)%5C1&regex=true")).ExpectProblem(400, "backtracking");
        (await server.GetAsync($"{P}/logs/1/find?q=(&regex=true")).ExpectProblem(400, "not a valid pattern");
    }

    [Fact]
    public async Task AScanWhoseTimeIsUpStillGetsFurther()
    {
        var scan = new LineScan(LinePattern.Of(new LineSearch("x")), limit: 100, new CancellationToken(canceled: true));
        using var text = new MemoryStream("x\nx\nx\n"u8.ToArray());

        var matches = await scan.FindAsync(LineRuns.ReadAsync(text, line: 1, from: 2, default)).ToListAsync();

        Assert.Equal((2, 3), (Assert.Single(matches).Line, scan.StoppedAt));
    }

    private static async Task SendColouredLogAsync(TestServer server)
    {
        await server.ReportAsync("\e[31mError\e[0m: a.b\nfine\nerror: axb\nError: a.b again\n");
    }
}
