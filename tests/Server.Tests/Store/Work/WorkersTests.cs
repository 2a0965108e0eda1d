using Logherd.Store.Work;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace Logherd.Server.Tests;

public class WorkersTests
{
    private readonly ServiceCollection _services = new();

    [Fact]
    public void AProcessThatHostsNoWorkersCanStillAskForOne()
    {
        _services.AddWorker<IdleWorker>();
        using var provider = _services.BuildServiceProvider();

        Assert.Empty(provider.GetServices<IHostedService>());
        Assert.NotNull(provider.GetService<IdleWorker>());
    }

    [Fact]
    public void TheWorkerThatIsHostedIsTheOneThatOthersAreGiven()
    {
        _services.AddWorker<IdleWorker>();
        _services.HostWorkers();
        using var provider = _services.BuildServiceProvider();

        Assert.Same(provider.GetService<IdleWorker>(), Assert.Single(provider.GetServices<IHostedService>()));
    }

    [Fact]
    public void APoolIsHostedAsThatManySeparateWorkers()
    {
        _services.AddWorkerPool<IdleWorker>(count: 3);
        _services.HostWorkers();
        using var provider = _services.BuildServiceProvider();

        Assert.Equal(3, provider.GetServices<IHostedService>().Distinct().Count());
    }

    private sealed class IdleWorker() : PersistentService("idle worker", NullLogger.Instance)
    {
        protected override Task RunAsync(CancellationToken ct) => Task.Delay(Timeout.Infinite, ct);
    }
}
