using Logherd.Store.Databases;

namespace Logherd.Store.Work;

/// <summary>
/// A named claim that one process holds at a time. It renews itself until it is disposed, and lapses if its process dies.
/// </summary>
internal sealed class Lease : IAsyncDisposable
{
    private static readonly TimeSpan Term = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan RenewalInterval = TimeSpan.FromSeconds(15);

    private readonly Database _database;
    private readonly string _name;
    private readonly string _holder;
    private readonly CancellationTokenSource _ended;
    private readonly Task _renewing;

    private Lease(Database database, string name, string holder, CancellationToken ct)
    {
        _database = database;
        _name = name;
        _holder = holder;
        _ended = CancellationTokenSource.CreateLinkedTokenSource(ct);
        _ended.CancelAfter(Term);
        _renewing = KeepAsync();
    }

    /// <summary>Cancelled when the lease is lost or lapses, and with the token that it was taken with.</summary>
    public CancellationToken Ended => _ended.Token;

    /// <summary>Null while another holds it.</summary>
    public static async Task<Lease?> TryTakeAsync(Database database, string name, CancellationToken ct)
    {
        const string sql = """
            DELETE FROM leases WHERE ends_at <= @Now;
            INSERT INTO leases (name, holder, ends_at)
            VALUES (@name, @holder, @until)
            ON CONFLICT (name) DO NOTHING
            RETURNING holder
            """;
        var holder = Guid.NewGuid().ToString("N");
        var taken = await database.WriteAsync(
            session => session.FindAsync<string>(sql, new { name, holder, session.Now, until = EndFrom(session) }), ct);
        return taken is null ? null : new Lease(database, name, holder, ct);
    }

    public async ValueTask DisposeAsync()
    {
        const string sql = "DELETE FROM leases WHERE name = @name AND holder = @holder";
        await _ended.CancelAsync();
        await _renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _ended.Dispose();

        // If the database is away, the lease lapses by itself.
        Task release = _database.WriteAsync(
            session => session.ExecuteAsync(sql, new { name = _name, holder = _holder }), CancellationToken.None);
        await release.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static long EndFrom(Session session) => session.Now + (long)Term.TotalMilliseconds;

    private async Task KeepAsync()
    {
        using var timer = new PeriodicTimer(RenewalInterval);
        while (await timer.WaitForNextTickAsync(Ended))
        {
            try
            {
                var isRenewed = await _database.WriteAsync(RenewAsync, Ended) == 1;
                _ended.CancelAfter(isRenewed ? Term : TimeSpan.Zero);
            }
            catch (Exception fault) when (_database.IsOutage(fault))
            {
                // The term outlasts several missed renewals.
            }
        }
    }

    private Task<int> RenewAsync(Session session)
    {
        const string sql = "UPDATE leases SET ends_at = @until WHERE name = @name AND holder = @holder AND ends_at > @Now";
        return session.ExecuteAsync(sql, new { name = _name, holder = _holder, session.Now, until = EndFrom(session) });
    }
}
