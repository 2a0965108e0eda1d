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
internal static class GeneratedArtifacts
{
    /// <summary>Sets <c>blob</c> in each row that has none. The rows have <c>id</c>, which is the artifact's.</summary>
    public static async Task FillAsync(Session session, IEnumerable<Dictionary<string, object?>> rows)
    {
        const string sql = "SELECT job_id, name FROM artifacts WHERE id = @id AND content IS NULL";
        var suggestions = new BugSuggestionsArtifact(session);
        foreach (var row in rows.Where(row => row["blob"] is null))
        {
            var id = (long)row["id"]!;
            if (await session.QueryAsync<(long JobId, string Name)>(sql, new { id }) is [var artifact])
            {
                row["blob"] = await MakeAsync(session, artifact.JobId, artifact.Name, suggestions);
            }
        }
    }

    /// <summary>To add one, add its case here, and list it with <c>ArtifactWriter.AddGeneratedAsync</c>.</summary>
    private static async Task<object?> MakeAsync(
        Session session, long jobId, string name, BugSuggestionsArtifact suggestions)
    {
        var logs = await TextLog.LoadAsync(session, [jobId]);
        var main = logs.FirstOrDefault();
        return name switch
        {
            TreeherderArtifacts.TextLogSummaryName when main is not null => await SummarizeAsync(session, main),
            TreeherderArtifacts.JobInfoName => TreeherderArtifacts.JobInfo(
                main?.Url, logs.SelectMany(log => log.Summary.Details)),
            TreeherderArtifacts.BugSuggestionsName =>
                await suggestions.MakeAsync(jobId, main is null ? null : await SummarizeAsync(session, main)),
            _ => null,
        };
    }

    private static async Task<JsonObject> SummarizeAsync(Session session, TextLog log)
    {
        const string sql = "SELECT line, text, level FROM error_lines WHERE log_id = @Id AND is_error ORDER BY line";
        var lines = await session.QueryAsync<(long Line, string Text, string Level)>(sql, new { log.Id });
        var errors = lines.Select(error => new ErrorLine(error.Line, error.Text) { Level = error.Level });
        var parts = log.Summary;
        return TreeherderArtifacts.TextLogSummary(log.Url, parts.Header, parts.Steps, errors, parts.ErrorsTruncated);
    }
}
