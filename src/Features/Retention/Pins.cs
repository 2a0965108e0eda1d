namespace Logherd.Features.Retention;

/// <param name="Revision">In full.</param>
/// <param name="Pinned">Retention leaves the push alone.</param>
/// <param name="ResultsExpired">The pin came too late for its results.</param>
internal sealed record PushPin(string? Revision, bool Pinned, bool ResultsExpired);

internal sealed class Pins(Database database)
{
    public Task<PushPin> SetAsync(string project, string revision, bool isPinned, CancellationToken ct)
    {
        const string sql = """
            UPDATE pushes
            SET is_pinned = @isPinned
            WHERE id = @id
            RETURNING revision, results_expired_at
            """;
        return database.WriteAsync(project, UpdateAsync, ct);

        async Task<PushPin> UpdateAsync(Session session, Project locked)
        {
            var id = await PushFinder.RequireAsync(session, locked, revision);
            var (fullRevision, expiredAt) = await session.FindAsync<(string?, long?)>(sql, new { id, isPinned });
            return new PushPin(fullRevision, isPinned, expiredAt is not null);
        }
    }
}
