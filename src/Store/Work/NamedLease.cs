using Logherd.Store.Databases;

namespace Logherd.Store.Work;

/// <summary>
/// A named lock that one process holds at a time. It is renewed until it is disposed, and lapses if its process dies.
/// </summary>
internal sealed class NamedLease(Database database, ILeasedRow row, CancellationToken ct) : IAsyncDisposable
{
    private static readonly LeasedQueue Leases = new("leases", "name", TimeSpan.FromMinutes(2))
    {
        LeaseColumn = "holder",
        DueColumn = "ends_at",
        Where = "name = @name",
        Returning = "name",

        // Others go by the row's time alone, as when they delete the objects that a lapsed hold kept.
        IsLapseFinal = true,
    };

    private readonly LeaseRenewal _renewal = new(database, Leases, row, ct);

    /// <summary>Cancelled when the lease is lost or lapses, and with the token that it was taken with.</summary>
    public CancellationToken Ended => _renewal.Ended;

    /// <summary>Null while another holds it.</summary>
    public static async Task<NamedLease?> TryTakeAsync(Database database, string name, CancellationToken ct)
    {
        const string addRow = """
            DELETE FROM leases WHERE ends_at <= @Now;
            INSERT INTO leases (name, holder, ends_at) VALUES (@name, '', 0) ON CONFLICT (name) DO NOTHING
            """;
        return await database.WriteAsync(TakeAsync, ct) is { } row ? new NamedLease(database, row, ct) : null;

        async Task<Row?> TakeAsync(Session session)
        {
            await session.ExecuteAsync(addRow, new { name, session.Now });
            return await Leases.TakeAsync<Row>(session, new { name });
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _renewal.DisposeAsync();

        // If the database is away, the lease lapses by itself.
        Task release = database.WriteAsync(session => Leases.DeleteAsync(session, row), CancellationToken.None);
        await release.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private sealed record Row(string Lease, string Name) : ILeasedRow
    {
        public object Key => Name;
    }
}
