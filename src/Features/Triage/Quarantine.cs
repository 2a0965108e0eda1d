namespace Logherd.Features.Triage;

/// <summary>A row of <c>quarantines</c>: for a time, the failures of some tests do not stop the gate.</summary>
internal sealed record Quarantine
{
    public long Id { get; init; }

    /// <summary>A name, in which <c>*</c> stands for any text.</summary>
    public required string Test { get; init; }

    /// <summary>Null for all platforms.</summary>
    public string? Platform { get; init; }

    public required string Owner { get; init; }

    public required string Reason { get; init; }

    public long EndsAt { get; init; }

    /// <summary>Those that have not ended, the longest lasting first.</summary>
    public static Task<List<Quarantine>> LoadActiveAsync(Session session, long projectId)
    {
        const string sql =
            "SELECT * FROM quarantines WHERE project_id = @projectId AND ends_at > @Now ORDER BY ends_at DESC, id";
        return session.QueryAsync<Quarantine>(sql, new { projectId, session.Now });
    }

    public QuarantineView ToView() => new(Id, Test, Platform, Owner, Reason, StoredTime.Format(EndsAt));
}

internal sealed record QuarantineView(
    long Id, string Test, string? Platform, string Owner, string Reason, string EndsAt);
