namespace Logherd.Blobs.Garbage;

/// <summary>Keeps every object in the store, while a backup copies those that its snapshot names.</summary>
internal static class ObjectHold
{
    /// <summary>A condition, which needs the parameter <c>@Now</c>.</summary>
    public const string ExistsSql = $"EXISTS (SELECT 1 FROM leases WHERE name LIKE '{Prefix}%' AND ends_at > @Now)";

    private const string Prefix = "hold-";

    public static async Task<NamedLease> TakeAsync(Database database, CancellationToken ct) =>
        (await NamedLease.TryTakeAsync(database, $"{Prefix}{Guid.NewGuid():N}", ct))!;
}
