using System.Collections.Concurrent;
using Logherd.Store.Work;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Tests;

public class BackgroundServiceTests
{
    private const string Password = "hunter2-7f3a";

    private readonly RecordingLogger _log = new();

    [Fact]
    public async Task RoundsFollowEachOtherUntilOneAsksForAPause()
    {
        var rounds = await RunAsync(until: 3, round => round < 3 ? TimeSpan.Zero : Timeout.InfiniteTimeSpan);

        Assert.Equal(3, rounds);
        Assert.Empty(_log.Entries);
    }

    [Fact]
    public async Task AFaultIsLoggedWithItsCauseAndTheStackOfEachException()
    {
        await RunAsync(until: 2, round => round == 1 ? Connect() : Timeout.InfiniteTimeSpan);

        var entry = Assert.Single(_log.Entries);
        Assert.StartsWith("The pruner cannot work: Connection refused. Trying again in 0.25 s", entry);
        Assert.Matches(@"(?s)InvalidOperationException.*\.Connect\(\).*IOException.*\.OpenSocket\(\)", entry);
    }

    [Fact]
    public async Task AnAddressInAWrappingExceptionIsNotLogged()
    {
        await RunAsync(until: 2, round => round == 1 ? Connect() : Timeout.InfiniteTimeSpan);

        Assert.DoesNotContain(Password, Assert.Single(_log.Entries));
    }

    [Fact]
    public async Task AFaultThatRepeatsIsLoggedWithItsStackOnce()
    {
        await RunAsync(until: 3, round => round < 3 ? Connect() : Timeout.InfiniteTimeSpan);

        Assert.Equal([true, false], _log.Entries.Select(entry => entry.Contains(nameof(OpenSocket))));
    }

    private static TimeSpan Connect()
    {
        try
        {
            return OpenSocket();
        }
        catch (IOException fault)
        {
            throw new InvalidOperationException($"Cannot reach amqp://ci:{Password}@localhost", fault);
        }
    }

    private static TimeSpan OpenSocket() => throw new IOException("Connection refused");

    /// <returns>How many rounds there were by the time that the service had stopped.</returns>
    private async Task<int> RunAsync(int until, Func<int, TimeSpan> round)
    {
        using var service = new ScriptedService(round, _log);
        await service.StartedAsync(default);
        await Eventually.HoldsAsync(() => service.Rounds >= until);
        await service.StopAsync(default);
        return service.Rounds;
    }

    private sealed class ScriptedService(Func<int, TimeSpan> round, ILogger log) : PeriodicService("pruner", log)
    {
        public int Rounds { get; private set; }

        protected override Task<TimeSpan> RunOnceAsync(CancellationToken ct) => Task.FromResult(round(++Rounds));
    }

    /// <summary>Keeps all that a console would print.</summary>
    private sealed class RecordingLogger : ILogger
    {
        public ConcurrentQueue<string> Entries { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel level, EventId id, TState state, Exception? fault, Func<TState, Exception?, string> format) =>
            Entries.Enqueue(format(state, fault) + fault);
    }
}
