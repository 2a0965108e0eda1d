using Logherd.Store.Work;

namespace Logherd.Server.Tests;

public class BackoffTests
{
    private static readonly Backoff Brief = new(TimeSpan.FromMilliseconds(1), TimeSpan.FromMilliseconds(2));

    private int _calls;

    [Theory]
    [InlineData(1, 10)]
    [InlineData(2, 20)]
    [InlineData(3, 40)]
    [InlineData(4, 60)]
    [InlineData(long.MaxValue, 60)]
    public void TheDelayDoublesUpToItsLimit(long failures, int seconds)
    {
        var backoff = new Backoff(TimeSpan.FromSeconds(10), TimeSpan.FromMinutes(1));

        Assert.Equal(TimeSpan.FromSeconds(seconds), backoff.DelayAfter(failures));
    }

    [Fact]
    public void ATransientFaultIsRetriedUntilTheWorkSucceeds()
    {
        var result = Brief.RetryOn(fault => fault is IOException).Execute(() => FailAtFirst(times: 5));

        Assert.Equal(6, result);
    }

    [Fact]
    public void AnotherFaultIsThrownAtOnce()
    {
        Assert.Throws<IOException>(
            () => Brief.RetryOn(fault => fault is TimeoutException).Execute(() => FailAtFirst(times: 5)));

        Assert.Equal(1, _calls);
    }

    [Fact]
    public void TheFaultIsThrownWhenTheRetriesAreUsedUp()
    {
        Assert.Throws<IOException>(() => Brief.RetryOn(_ => true, maxRetries: 3).Execute(() => FailAtFirst(times: 5)));

        Assert.Equal(4, _calls);
    }

    /// <summary>Otherwise a transaction that has committed would be reported as cancelled.</summary>
    [Fact]
    public async Task WorkThatSucceedsThoughItWasCancelledGivesItsResult()
    {
        using var cancellation = new CancellationTokenSource();

        var result = await Brief.RetryOn(_ => true).ExecuteAsync(CommitAsync, cancellation.Token);

        Assert.Equal("committed", result);

        async ValueTask<string> CommitAsync(CancellationToken ct)
        {
            await cancellation.CancelAsync();
            return "committed";
        }
    }

    private int FailAtFirst(int times) => ++_calls > times ? _calls : throw new IOException("The disk is away.");
}
