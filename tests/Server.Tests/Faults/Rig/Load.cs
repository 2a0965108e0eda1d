namespace Logherd.Server.Tests;

/// <summary>Several senders at work, and a subscriber on each API process.</summary>
internal sealed class Load : IAsyncDisposable
{
    private const int Senders = 3;

    private readonly CancellationTokenSource _finish = new();
    private readonly CancellationTokenSource _abandon = new();
    private readonly List<Task> _sending;

    public Load(Cluster cluster, BrokerClient? broker, int seed)
    {
        var random = new Random(seed);
        Subscribers = cluster.Apis.ConvertAll(api => new Subscriber(cluster, api));
        _sending = [.. Enumerable.Range(1, Senders)
            .Select(number => new Sender($"sender{number}", random.Next(), cluster, broker, Ledger))
            .Select(sender => Task.Run(() => sender.RunAsync(_finish.Token, _abandon.Token)))];
    }

    public Ledger Ledger { get; } = new();

    public List<Subscriber> Subscribers { get; }

    /// <summary>Waits until more jobs have been acknowledged, and more results announced.</summary>
    public async Task WaitForProgressAsync()
    {
        var (jobs, heard) = (Ledger.Jobs.Count, Subscribers[0].Heard.Count);
        await Eventually.HoldsAsync(() => Ledger.Jobs.Count >= jobs + Senders && Subscribers[0].Heard.Count > heard);
        await Task.WhenAll(_sending.Where(sender => sender.IsFaulted));
    }

    public async Task FinishAsync()
    {
        await _finish.CancelAsync();
        await Task.WhenAll(_sending).WaitAsync(Eventually.Limit);
    }

    public async ValueTask DisposeAsync()
    {
        await _abandon.CancelAsync();
        await Task.WhenAll(_sending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var subscriber in Subscribers)
        {
            await subscriber.DisposeAsync();
        }

        _finish.Dispose();
        _abandon.Dispose();
    }
}
