using System.Text.Json;
using Logherd.Features.Health;

namespace Logherd.Features.Notifications;

/// <summary>The pushes that some events speak of, in the projects that have rules.</summary>
internal sealed record ChangedPushes(List<long> WithNews, List<long> WithAlerts)
{
    public static async Task<ChangedPushes> FindAsync(Session session, List<StoredEvent> events)
    {
        const string withRules = """
            SELECT id, name FROM projects WHERE id IN (SELECT project_id FROM notification_rules WHERE is_enabled)
            """;
        var byProject = events.ToLookup(stored => stored.Project);
        var changed = new ChangedPushes([], []);
        foreach (var (projectId, name) in await session.QueryAsync<(long, string)>(withRules))
        {
            var own = byProject[name];
            var guids = FieldOf(own, "job_guid", "job.changed.", "log.parsed.", "log.failed.");
            changed.WithNews.AddRange(await FindIdsAsync("push_id FROM jobs", "guid", guids));
            changed.WithNews.AddRange(await FindIdsAsync(
                "id FROM pushes", "revision", FieldOf(own, "revision", "push.changed.", OutcomeEvents.Topic)));
            changed.WithAlerts.AddRange(await FindIdsAsync("id FROM pushes", "revision", FieldOf(own, "revision", "alert.")));

            async Task<List<long>> FindIdsAsync(string source, string column, List<string> values)
            {
                var sql = $"SELECT DISTINCT {source} WHERE project_id = @projectId AND {session.In(column, "@values")}";
                var parameters = new { projectId, values = session.List(values) };
                return values.Count == 0 ? [] : await session.QueryAsync<long>(sql, parameters);
            }
        }

        return changed;
    }

    public async Task WatchAsync(Session session)
    {
        await WatchedPush.AddAsync(session, WithNews, hasNews: true);
        await WatchedPush.AddAsync(session, WithAlerts, hasNews: false);
    }

    private static List<string> FieldOf(IEnumerable<StoredEvent> events, string field, params string[] topics) =>
    [
        .. events
            .Where(stored => topics.Any(topic => stored.RoutingKey.StartsWith(topic, StringComparison.Ordinal)))
            .Select(stored => JsonElement.Parse(stored.Payload).TryGetProperty(field, out var value) ? value.GetString() : null)
            .OfType<string>()
            .Distinct(),
    ];
}
