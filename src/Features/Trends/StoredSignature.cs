namespace Logherd.Features.Trends;

/// <summary>A row of <c>signatures</c>.</summary>
internal sealed class StoredSignature
{
    public required string Signature { get; init; }

    public long Kind { get; init; }

    public required string Text { get; init; }

    public long Version { get; init; }

    public long FirstSeenAt { get; init; }

    public static async Task<Dictionary<string, StoredSignature>> LoadAsync(
        Session session,
        long projectId,
        IEnumerable<string> signatures)
    {
        var sql = $"""
            SELECT signature, kind, text, version, first_seen_at
            FROM signatures
            WHERE project_id = @projectId AND {session.In("signature", "@ids")}
            """;
        var rows = await session.QueryAsync<StoredSignature>(
            sql, new { projectId, ids = session.List(signatures.Distinct()) });
        return rows.ToDictionary(row => row.Signature);
    }
}
