using System.Diagnostics;

namespace Logherd.Store.Work;

/// <summary>
/// Background work that outlives the outages of what it depends on: when it fails, it is started again.
/// </summary>
internal abstract partial class PersistentService(string name, ILogger log) : BackgroundService, IHostedLifecycleService
{
    private static readonly Backoff Restarts = new(TimeSpan.FromMilliseconds(250), TimeSpan.FromSeconds(5));
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(3);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Work begins once the server listens. One that cannot must leave no lease or message half done.</summary>
    public Task StartedAsync(CancellationToken cancellationToken) => base.StartAsync(cancellationToken);

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Slow requests may have used up the host's whole timeout, and leases must still be given back.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        using var timeout = new CancellationTokenSource(StopTimeout);
        await base.StopAsync(timeout.Token);
    }

    /// <summary>Works until it is cancelled or fails.</summary>
    protected abstract Task RunAsync(CancellationToken ct);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var failures = 0;
        string? lastStack = null;
        while (!stoppingToken.IsCancellationRequested)
        {
            var running = Stopwatch.StartNew();
            try
            {
                await RunAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                failures = running.Elapsed > Restarts.Max ? 1 : failures + 1;
                var delay = Restarts.DelayAfter(failures);

                // A stack is not logged twice in a row: through a long outage, that would bury all else.
                var stack = StackOf(fault);
                var isRepeat = stack == lastStack;
                lastStack = stack;
                LogRestart(log, name, fault.GetBaseException().Message, delay.TotalSeconds, isRepeat ? "" : stack);
                await Task.Delay(delay, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            catch (Exception) when (stoppingToken.IsCancellationRequested)
            {
                // Whatever was under way is unacknowledged or leased, and will be done again.
            }
        }
    }

    /// <summary>
    /// The type and frames of a fault and of each cause. The logger does not get the fault itself, since it would
    /// print every message and all attached data, where a library may have put an address with its password.
    /// </summary>
    private static string StackOf(Exception? fault) =>
        fault is null ? "" : $"\n{fault.GetType()}\n{fault.StackTrace}{StackOf(fault.InnerException)}";

    [LoggerMessage(LogLevel.Warning, "The {Name} cannot work: {Cause}. Trying again in {Seconds} s{Stack}")]
    private static partial void LogRestart(ILogger log, string name, string cause, double seconds, string stack);
}
