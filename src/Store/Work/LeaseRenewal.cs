using Logherd.Store.Databases;

namespace Logherd.Store.Work;

/// <summary>Renews the lease on a row until it is disposed, for work that may outlast the term.</summary>
internal sealed class LeaseRenewal : IAsyncDisposable
{
    private static readonly TimeSpan MaxInterval = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource _ended;
    private readonly Task _renewing;

    public LeaseRenewal(Database database, LeasedQueue queue, ILeasedRow row, CancellationToken ct)
    {
        _ended = CancellationTokenSource.CreateLinkedTokenSource(ct);
        _renewing = RenewAsync(database, queue, row);
    }

    /// <summary>Cancelled when the lease is lost, and with the token that the renewal was started with.</summary>
    public CancellationToken Ended => _ended.Token;

    public async ValueTask DisposeAsync()
    {
        await _ended.CancelAsync();
        await _renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _ended.Dispose();
    }

    private async Task RenewAsync(Database database, LeasedQueue queue, ILeasedRow row)
    {
        var untilLost = queue.IsLapseFinal ? queue.Term : Timeout.InfiniteTimeSpan;
        _ended.CancelAfter(untilLost);
        using var timer = new PeriodicTimer(queue.Term / 3 < MaxInterval ? queue.Term / 3 : MaxInterval);

        // Each log has a renewal, and disposing the timer ends the wait without the cost of an exception.
        await using var stop = Ended.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            try
            {
                var isRenewed = await database.WriteAsync(session => queue.RenewAsync(session, row), Ended);
                _ended.CancelAfter(isRenewed ? untilLost : TimeSpan.Zero);
            }
            catch (Exception fault) when (database.IsOutage(fault))
            {
                // The term outlasts two missed renewals. If the lease is lost, the next use of it finds that out.
            }
        }
    }
}
