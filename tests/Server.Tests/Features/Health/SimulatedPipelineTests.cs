using Logherd.Server.Tests.Pipelines;

namespace Logherd.Server.Tests;

/// <summary>A quick share of the simulation that <c>bench/Server.Bench</c> runs in full.</summary>
public sealed class SimulatedPipelineTests
{
    [Theory]
    [InlineData(Size.Embedded, 1, 12)]
    [InlineData(Size.Scaled, 101, 3)]
    [Trait("Speed", "Slow")]
    public async Task NoGateIsWronglyOpenOrWronglyClosed(Size size, int firstSeed, int projects)
    {
        await using var server = await TestServer.StartAsync(size);
        using var http = new HttpClient { BaseAddress = new Uri(server.Url) };
        http.DefaultRequestHeaders.Authorization = new("Bearer", TestClient.AdminToken);
        var tally = new GateTally();

        foreach (var seed in Enumerable.Range(firstSeed, projects))
        {
            await PipelineSimulation.RunAsync(http, seed, tally);
        }

        var wrong = tally.WronglyOpen.Concat(tally.WronglyClosed).Take(3).ToList();
        Assert.True(wrong.Count == 0, string.Join('\n', wrong.Prepend($"{tally}")));
        Assert.True(Math.Min(tally.RightlyOpen, tally.RightlyClosed) > tally.Pipelines / 5, $"Too one-sided: {tally}");
    }
}
