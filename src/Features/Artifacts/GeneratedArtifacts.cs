using System.Text.Json;
using System.Text.Json.Nodes;
using Logherd.Features.Jobs;
using Logherd.Features.Triage;
using Logherd.Formats;
using Logherd.Formats.Text;

namespace Logherd.Features.Artifacts;

/// <summary>
/// Makes the content of the artifacts that are listed without any. They are made on each read from what is stored of
/// the job's log, so they cost no space and follow a new parse.
/// </summary>
internal sealed class GeneratedArtifacts(Session session)
{
    private readonly BugSuggestionsArtifact _suggestions = new(session);

    /// <summary>Null for an artifact that has content of its own, or whose job gives nothing to make it from.</summary>
    public async Task<JsonElement?> MakeAsync(long id)
    {
        const string sql = "SELECT job_id, name FROM artifacts WHERE id = @id AND content IS NULL";
        return await session.QueryAsync<(long JobId, string Name)>(sql, new { id }) is [var artifact]
            && await MakeAsync(artifact.JobId, artifact.Name) is { } content
            ? JsonSerializer.SerializeToElement(content, Json.Options)
            : null;
    }

    /// <summary>To add one, add its case here, and list it with <c>ArtifactWriter.AddGeneratedAsync</c>.</summary>
    private async Task<object?> MakeAsync(long jobId, string name)
    {
        var logs = await TextLog.LoadAsync(session, [jobId]);
        var main = logs.FirstOrDefault();
        return name switch
        {
            TreeherderArtifacts.TextLogSummaryName when main is not null => await SummarizeAsync(main),
            TreeherderArtifacts.JobInfoName => TreeherderArtifacts.JobInfo(
                main?.Url, logs.SelectMany(log => log.Summary.Details)),
            TreeherderArtifacts.BugSuggestionsName =>
                await _suggestions.MakeAsync(jobId, main is null ? null : await SummarizeAsync(main)),
            _ => null,
        };
    }

    private async Task<JsonObject> SummarizeAsync(TextLog log)
    {
        const string sql = "SELECT line, text, level FROM error_lines WHERE log_id = @Id AND is_error ORDER BY line";
        var lines = await session.QueryAsync<(long Line, string Text, string Level)>(sql, new { log.Id });
        var errors = lines.Select(error => new ErrorLine(error.Line, error.Text) { Level = error.Level });
        var parts = log.Summary;
        return TreeherderArtifacts.TextLogSummary(log.Url, parts.Header, parts.Steps, errors, parts.ErrorsTruncated);
    }
}
