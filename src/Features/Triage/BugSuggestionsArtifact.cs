using System.Text.Json;
using System.Text.Json.Nodes;
using Logherd.Formats.Text;

namespace Logherd.Features.Triage;

/// <summary>Makes the <c>Bug suggestions</c> of some jobs, reading each project's known issues once.</summary>
internal sealed class BugSuggestionsArtifact(Session session)
{
    private readonly Dictionary<long, BugFinder> _finders = [];

    /// <summary>
    /// An entry for each of the <c>all_errors</c> of the job's <c>text_log_summary</c>, in their order.
    /// </summary>
    /// <param name="jobId">The job.</param>
    /// <param name="generatedSummary">The one made from its log. One that was submitted wins.</param>
    public async Task<List<BugSuggestion>> MakeAsync(long jobId, JsonObject? generatedSummary)
    {
        const string sql = """
            SELECT project_id, content
            FROM artifacts
            WHERE job_id = @jobId AND name = @TextLogSummaryName
            """;
        var (projectId, submitted) = await session.FindAsync<(long, string?)>(
            sql, new { jobId, TreeherderArtifacts.TextLogSummaryName });
        var summary = Json.Read<JsonElement>(submitted ?? generatedSummary?.ToJsonString());
        if (Field(Field(summary, "step_data"), "all_errors") is not { ValueKind: JsonValueKind.Array } errors)
        {
            return [];
        }

        if (!_finders.TryGetValue(projectId, out var finder))
        {
            finder = await BugFinder.LoadAsync(session, projectId);
            _finders[projectId] = finder;
        }

        return [.. errors.EnumerateArray().Select(error => finder.Suggest(Field(error, "line").ToString()))];
    }

    /// <summary>A submitted summary is stored as it came, so it may have any shape.</summary>
    private static JsonElement Field(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;
}
