using System.Diagnostics;

namespace Logherd.Store.Work;

/// <summary>
/// Background work that outlives the outages of what it depends on: when it fails, it is started again.
/// </summary>
internal abstract partial class PersistentService(string name, ILogger log) : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MaxDelay = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Work begins once the server listens. One that cannot must leave no lease or message half done.</summary>
    public Task StartedAsync(CancellationToken cancellationToken) => base.StartAsync(cancellationToken);

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Slow requests may have used up all of the host's patience, and leases must still be given back.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        using var patience = new CancellationTokenSource(StopTimeout);
        await base.StopAsync(patience.Token);
    }

    /// <summary>Works until it is cancelled or fails.</summary>
    protected abstract Task RunAsync(CancellationToken ct);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var delay = FirstDelay;
        while (!stoppingToken.IsCancellationRequested)
        {
            var running = Stopwatch.StartNew();
            try
            {
                await RunAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                delay = running.Elapsed > MaxDelay ? FirstDelay : delay;
                LogRestart(log, name, fault.GetBaseException().Message, delay.TotalSeconds);
                await Task.Delay(delay, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                delay = delay * 2 < MaxDelay ? delay * 2 : MaxDelay;
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                // Whatever was under way is unacknowledged or leased, and will be done again.
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Name} cannot work: {Cause}. Trying again in {Seconds} s")]
    private static partial void LogRestart(ILogger log, string name, string cause, double seconds);
}
