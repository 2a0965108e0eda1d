using Logherd.Store.Databases;
using Logherd.Store.Work;

namespace Logherd.Server.Tests;

public sealed class LeasedQueueTests : IAsyncDisposable
{
    private static readonly TimeSpan Term = TimeSpan.FromMinutes(1);

    private static readonly LeasedQueue Tasks = new("tasks", "id", Term)
    {
        Where = "NOT is_done",
        OnTake = "tries = tries + 1",
        Returning = "id, tries",
    };

    private readonly TestClock _clock = new();
    private TestStorage? _storage;
    private Database? _database;

    [Theory]
    [BothSizes]
    public async Task DueRowsAreTakenOnceEachInTheOrderOfTheirTimes(Size size)
    {
        await CreateAsync(size, dueAt: [20, long.MaxValue, 10]);

        long?[] taken = [(await TakeAsync())?.Id, (await TakeAsync())?.Id, (await TakeAsync())?.Id];

        Assert.Equal([3, 1, null], taken);
    }

    [Theory]
    [BothSizes]
    public async Task ARowIsNotDueWhileItIsHeld(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        Assert.True(await RunAsync(Tasks.AnyDueAsync));

        await TakeAsync();

        Assert.False(await RunAsync(Tasks.AnyDueAsync));
    }

    [Theory]
    [BothSizes]
    public async Task ARowIsTakenAgainWhenItsLeaseLapses(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        await TakeAsync();

        _clock.Now += Term - TimeSpan.FromMilliseconds(1);
        Assert.Null(await TakeAsync());
        _clock.Now += TimeSpan.FromMilliseconds(1);

        Assert.Equal(2, (await TakeAsync())?.Tries);
    }

    [Theory]
    [BothSizes]
    public async Task ARenewalStartsTheTermAgain(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var row = (await TakeAsync())!;

        _clock.Now += Term * 0.9;
        Assert.True(await RunAsync(session => Tasks.RenewAsync(session, row)));
        _clock.Now += Term * 0.9;

        Assert.Null(await TakeAsync());
    }

    [Theory]
    [BothSizes]
    public async Task ALapsedLeaseThatNobodyTookIsRenewedUnlessALapseIsFinal(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var row = (await TakeAsync())!;

        _clock.Now += Term;

        Assert.False(await RunAsync(session => (Tasks with { IsLapseFinal = true }).RenewAsync(session, row)));
        Assert.True(await RunAsync(session => Tasks.RenewAsync(session, row)));
    }

    [Theory]
    [BothSizes]
    public async Task AStaleHolderCanChangeNothing(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var stale = (await TakeAsync())!;
        _clock.Now += Term;
        var current = (await TakeAsync())!;

        Assert.False(await RunAsync(session => Tasks.RenewAsync(session, stale)));
        Assert.False(await RunAsync(session => Tasks.UpdateAsync(session, stale, "tries = 0")));
        Assert.False(await RunAsync(session => Tasks.ReleaseAsync(session, stale, dueAt: 0)));
        Assert.False(await RunAsync(session => Tasks.FinishAsync(session, stale, "is_done = TRUE")));
        Assert.False(await RunAsync(session => Tasks.DeleteAsync(session, stale)));
        Assert.True(await RunAsync(session => Tasks.DeleteAsync(session, current)));
    }

    [Theory]
    [BothSizes]
    public async Task AReleasedRowComesBackAtItsTimeWithItsChanges(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var row = (await TakeAsync())!;

        await RunAsync(
            session => Tasks.ReleaseAsync(session, row, session.Now + 1000, "tries = @tries", new { tries = 7 }));
        Assert.Null(await TakeAsync());
        _clock.Now += TimeSpan.FromSeconds(1);

        Assert.Equal(8, (await TakeAsync())?.Tries);
    }

    [Theory]
    [BothSizes]
    public async Task AFinishedRowIsNeitherFinishedNorTakenAgain(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var row = (await TakeAsync())!;

        Assert.True(await RunAsync(session => Tasks.FinishAsync(session, row, "is_done = TRUE")));
        _clock.Now += Term;

        Assert.False(await RunAsync(session => Tasks.FinishAsync(session, row, "is_done = TRUE")));
        Assert.Null(await TakeAsync());
    }

    [Theory]
    [BothSizes]
    public async Task ARowOutsideTheScopeIsLeftAloneThoughItHasTheSameKey(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        await RunAsync(session => session.ExecuteAsync("INSERT INTO tasks (id, kind, due_at) VALUES (1, 'other', 0)"));

        await RunAsync(session => (Tasks with { Scope = "kind = 'other'" }).TakeAsync<TaskRow>(session));

        var leased = await RunAsync(
            session => session.QueryAsync<string>("SELECT kind FROM tasks WHERE lease IS NOT NULL"));
        Assert.Equal(["other"], leased);
    }

    [Theory]
    [BothSizes]
    public async Task WorkersThatAskTogetherNeverHoldTheSameRow(Size size)
    {
        await CreateAsync(size, dueAt: new long[20]);

        var taken = await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => Task.Run(TakeAsync)));

        Assert.Equal(Enumerable.Range(1, 20), taken.OfType<TaskRow>().Select(row => (int)row.Id).Order());
    }

    [Theory]
    [BothSizes]
    public async Task ARenewalKeepsTheLeaseGoing(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var row = (await TakeAsync())!;
        _clock.Now += Term;

        await using var renewal = Renew(row);

        await Eventually.HoldsAsync(async () => !await RunAsync(Tasks.AnyDueAsync));
        Assert.False(renewal.Ended.IsCancellationRequested);
    }

    [Theory]
    [BothSizes]
    public async Task ARenewalEndsTheWorkOnARowThatAnotherHasTaken(Size size)
    {
        await CreateAsync(size, dueAt: [0]);
        var stale = (await TakeAsync())!;
        _clock.Now += Term;
        await TakeAsync();

        await using var renewal = Renew(stale);

        await Eventually.HoldsAsync(() => renewal.Ended.IsCancellationRequested);
    }

    public async ValueTask DisposeAsync()
    {
        await (_database?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_storage?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    /// <summary>Makes a row for each time, with ids from 1.</summary>
    private async Task CreateAsync(Size size, long[] dueAt)
    {
        var rows = string.Join(", ", dueAt.Select((time, index) => $"({index + 1}, {time})"));
        var sql = $"""
            CREATE TABLE tasks (
                id BIGINT NOT NULL,
                kind TEXT NOT NULL DEFAULT 'usual',
                tries BIGINT NOT NULL DEFAULT 0,
                is_done BOOLEAN NOT NULL DEFAULT FALSE,
                due_at BIGINT NOT NULL,
                lease TEXT);
            INSERT INTO tasks (id, due_at) VALUES {rows}
            """;
        _storage = await TestStorage.CreateAsync(size);
        _database = await _storage.OpenDatabaseAsync(_clock);
        await RunAsync(session => session.ExecuteAsync(sql));
    }

    private LeaseRenewal Renew(TaskRow row) =>
        new(_database!, Tasks with { Term = TimeSpan.FromMilliseconds(30) }, row, default);

    private Task<TaskRow?> TakeAsync() => RunAsync(session => Tasks.TakeAsync<TaskRow>(session));

    private Task<T> RunAsync<T>(Func<Session, Task<T>> work) => _database!.WriteAsync(work, default);

    private sealed record TaskRow(string Lease, long Id, long Tries) : ILeasedRow
    {
        public object Key => Id;
    }
}
