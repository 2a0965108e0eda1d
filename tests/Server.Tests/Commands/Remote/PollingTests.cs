using Logherd.Commands.Remote;

namespace Logherd.Server.Tests;

public sealed class PollingTests
{
    private int _asked;

    [Fact]
    public async Task ItAsksUntilTheAnswerIsFinal() =>
        Assert.Equal(3, await Polling.UntilAsync(AskAsync, answer => answer == 3, TimeSpan.FromHours(1), default));

    [Fact]
    public async Task WithNoTimeLeftItStillAsksOnceAndGivesThatAnswer() =>
        Assert.Equal(1, await Polling.UntilAsync(AskAsync, _ => false, TimeSpan.Zero, default));

    [Fact]
    public async Task ItStopsWhenItIsCancelled() =>
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Polling.UntilAsync(AskAsync, _ => false, TimeSpan.FromHours(1), new(canceled: true)));

    [Theory]
    [InlineData(0, 18, 32)]
    [InlineData(4, 94, 159)]
    [InlineData(12, 2000, 2000)]
    [InlineData(int.MaxValue, 2000, 2000)]
    public void APauseGrowsWithItsRoundUpToTheLongest(int round, int minMs, int maxMs) =>
        Assert.InRange(Polling.Pauses.PauseAfter(round).TotalMilliseconds, minMs, maxMs);

    private Task<int> AskAsync() => Task.FromResult(++_asked);
}
