using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Features.Jobs;
using Logherd.Formats.Text;

namespace Logherd.Features.Artifacts;

internal sealed record JobInfoEntry(long JobId, string JobGuid, string? Title, string? Value, string? Url)
{
    /// <summary>Says whether the value is markup. Treeherder's route does not serve it.</summary>
    [JsonIgnore]
    public string? ContentType { get; init; }

    /// <summary>The entries of each job's submitted <c>Job Info</c>, and then those that its logs printed.</summary>
    public static async Task<List<JobInfoEntry>> LoadAsync(Session session, Dictionary<long, string> guids)
    {
        var sql = $"""
            SELECT job_id, content
            FROM artifacts
            WHERE {session.In("job_id", "@ids")} AND name = @name AND content IS NOT NULL
            """;
        var parameters = new { ids = session.List(guids.Keys), name = TreeherderArtifacts.JobInfoName };
        var submitted = (await session.QueryAsync<(long JobId, string Content)>(sql, parameters))
            .SelectMany(info => EntriesOf(JsonElement.Parse(info.Content)).Select(entry => new JobInfoEntry(
                info.JobId, guids[info.JobId], TextOf(entry, "title"), TextOf(entry, "value"), TextOf(entry, "url"))
            {
                ContentType = TextOf(entry, "content_type"),
            }));
        var printed = (await TextLog.LoadAsync(session, guids.Keys))
            .SelectMany(log => log.Summary.Details.Select(detail =>
                new JobInfoEntry(log.JobId, guids[log.JobId], detail.Title, detail.Value, detail.Url)
                {
                    ContentType = detail.ContentType,
                }));
        var details = submitted.UnionBy(printed, detail => detail with { ContentType = null });
        return [.. details.OrderBy(detail => detail.JobId)];
    }

    /// <summary>Any JSON can be submitted under the name, so what has not the usual shape is passed over.</summary>
    private static IEnumerable<JsonElement> EntriesOf(JsonElement info) =>
        FieldOf(info, "job_details") is { ValueKind: JsonValueKind.Array } entries
            ? entries.EnumerateArray().Where(entry => entry.ValueKind == JsonValueKind.Object)
            : [];

    private static string? TextOf(JsonElement entry, string name) => FieldOf(entry, name)?.ToString();

    private static JsonElement? FieldOf(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value)
            && value.ValueKind != JsonValueKind.Null
            ? value
            : null;
}
