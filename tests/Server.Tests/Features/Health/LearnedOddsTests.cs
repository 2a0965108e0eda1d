namespace Logherd.Server.Tests;

public class LearnedOddsTests
{
    private const int Tests = 19;
    private const string OnMain = "job=unit&branch=main";

    [Theory]
    [BothSizes]
    public async Task TheOddsOfABreakageAreLearnedApartForTheDefaultBranchAndForChanges(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");

        // Each push of the default branch has a test fail for the first time, and the next push has it pass.
        for (var push = 0; push <= Tests; push++)
        {
            await app.RunAsync(push, Failing($"t{push}"), OnMain);
        }

        await app.RunAsync(20, Failing("steady"), OnMain);
        Assert.Equal("t2 new", await app.VerdictsAsync(2));
        Assert.Equal("steady unknown", await app.VerdictsAsync(20));

        // Every change fails, which flakes do not explain.
        for (var push = 21; push <= 30; push++)
        {
            var change = $"job=unit&branch=change{push}&base={Timeline.Revision(Tests)}";
            await app.RunAsync(push, Failing("steady"), change);
        }

        Assert.Equal("steady unknown", await app.VerdictsAsync(21));
        Assert.Equal("steady new", await app.VerdictsAsync(30));
    }

    [Fact]
    public async Task AFailureIsInheritedAcrossASkipWhereTheTestIsSkippedOffAndOn()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        string[] history = ["a", "a-", "a", "a=no tiles", "a-", "a=no tiles"];
        foreach (var (push, test) in history.Index())
        {
            await app.RunAsync(push, $"{test}, b");
        }

        Assert.Equal("a inherited", await app.VerdictsAsync(5));
    }

    private static string Failing(string test)
    {
        var names = Enumerable.Range(0, Tests).Select(number => $"t{number}").Append("steady");
        return string.Join(", ", names.Select(name => name == test ? $"{name}=cart is empty" : name));
    }
}
