namespace Logherd.Features.Retention;

/// <param name="Revision">In full.</param>
/// <param name="Pinned">Retention leaves the push alone.</param>
/// <param name="ResultsExpired">The pin came too late for its results.</param>
internal sealed record PushPin(string? Revision, bool Pinned, bool ResultsExpired);

internal static class PinEndpoints
{
    public static void MapPins(this IEndpointRouteBuilder routes)
    {
        var pin = routes.MapProjectWriteGroup("Retention").MapGroup("/pushes/{revision}/pin");
        pin.MapPut("", ([AsParameters] ProjectWrite request, string revision) => SetAsync(request, revision, isPinned: true))
            .Describe("Keep all that a push has, whatever the retention policy says");
        pin.MapDelete("", ([AsParameters] ProjectWrite request, string revision) => SetAsync(request, revision, isPinned: false))
            .Describe("Let a push expire again");
    }

    public static Task<PushPin> SetAsync(ProjectWrite request, string revision, bool isPinned)
    {
        const string sql = "UPDATE pushes SET is_pinned = @isPinned WHERE id = @id RETURNING revision, results_expired_at";
        return request.WriteAsync(async (session, project) =>
        {
            var id = await PushFinder.RequireAsync(session, project, RouteValues.Decode(revision));
            var (fullRevision, expiredAt) = await session.FindAsync<(string?, long?)>(sql, new { id, isPinned });
            return new PushPin(fullRevision, isPinned, expiredAt is not null);
        });
    }
}
