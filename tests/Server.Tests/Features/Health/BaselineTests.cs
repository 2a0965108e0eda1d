namespace Logherd.Server.Tests;

public class BaselineTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task ABranchIsJudgedAgainstTheBranchThatItNames(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("a inherited, b new", await app.VerdictsAsync(3));
        Assert.Equal("a inherited, b new", await app.VerdictsAsync(4));
    }

    [Theory]
    [BothSizes]
    public async Task APushIsJudgedAgainstTheRevisionThatItNames(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("a new, b new", await app.VerdictsAsync(5));
    }

    [Theory]
    [BothSizes]
    public async Task ABranchWithoutABaseIsJudgedAgainstMainAndThenItsOwnPushes(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("a inherited, b new", await app.VerdictsAsync(6));
        Assert.Equal("a inherited, b inherited", await app.VerdictsAsync(7));
    }

    [Theory]
    [BothSizes]
    public async Task AnAbsentBaseGivesUnknownVerdictsWithAWarning(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("a unknown, b unknown", await app.VerdictsAsync(8));
        Assert.Contains("nowhere", (await app.HealthAsync(8)).Text("warnings"));
    }

    [Theory]
    [BothSizes]
    public async Task ABranchThatNamesItselfIsJudgedAgainstItsPreviousPush(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("a inherited, b new", await app.VerdictsAsync(9));
    }

    [Theory]
    [BothSizes]
    public async Task TheCulpritOfABranchIsSoughtFromItsBase(Size size)
    {
        var server = await shared.GetAsync(size, SendBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(["p2-rev p3-rev"], await app.RowsAsync("pushes/p4-rev/culprits?test=b", "last_good", "first_bad"));
    }

    private static async Task SendBranchesAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a, b", "job=unit&branch=main");
        await app.RunAsync(2, "a=no cart, b", "job=unit&branch=main");
        const string both = "a=no cart, b=no user";
        await app.RunAsync(3, both, "job=unit&branch=topic&base=main");
        await app.RunAsync(4, both, "job=unit&branch=topic&base=origin/main");
        await app.RunAsync(5, both, "job=unit&base=p1-rev");
        await app.RunAsync(6, both, "job=unit&branch=loose");
        await app.RunAsync(7, both, "job=unit&branch=loose");
        await app.RunAsync(8, both, "job=unit&branch=lost&base=nowhere");
        await app.RunAsync(9, both, "job=unit&branch=main&base=main");
    }
}
