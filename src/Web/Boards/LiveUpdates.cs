using Logherd.Features.Events;
using Logherd.Web.Site;

namespace Logherd.Web.Boards;

/// <summary>The events after which live.js loads a page again.</summary>
/// <param name="Source">The address of the stream, without its position.</param>
/// <param name="LastEvent">The latest event that the page already shows.</param>
internal sealed record LiveUpdates(string Source, long LastEvent)
{
    /// <summary>
    /// Call it before reading anything else, so that no change falls between the page and the stream.
    /// </summary>
    public static async Task<LiveUpdates> FromNowAsync(EventStream events, Links links, CancellationToken ct)
    {
        var topic = Uri.EscapeDataString($"*.*.{Outbox.WordOf(links.Project!)}.#");
        return new LiveUpdates($"{links.Root}/api/v1/events?topic={topic}", await events.LatestIdAsync(ct));
    }
}
