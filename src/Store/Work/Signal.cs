namespace Logherd.Store.Work;

/// <summary>
/// Wakes waiters in this process when there is something new in the database. Other processes cannot raise it, so a
/// wait also ends by itself after a short time.
/// </summary>
internal sealed class Signal
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private TaskCompletionSource _next = Create();

    /// <summary>Take this before looking at the database, or a change made in between would go unnoticed.</summary>
    public Task Next => Volatile.Read(ref _next).Task;

    public static async Task WaitAsync(Task next, CancellationToken ct)
    {
        await next.WaitAsync(PollInterval, ct).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        ct.ThrowIfCancellationRequested();
    }

    public void Raise() => Interlocked.Exchange(ref _next, Create()).SetResult();

    private static TaskCompletionSource Create() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
