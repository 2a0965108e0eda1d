using Logherd.Formats;
using Logherd.Ingest.Results;

namespace Logherd.Features.Jobs;

/// <summary>A text log that has been parsed.</summary>
internal sealed record TextLog(long Id, long JobId, string? Url, LogSummary Summary)
{
    private static readonly LogSummary Empty = new(new Dictionary<string, string>(), [], [], ErrorsTruncated: false);

    /// <summary>A job's main log comes before its others.</summary>
    public static async Task<List<TextLog>> LoadAsync(Session session, IEnumerable<long> jobIds)
    {
        var isMain = session.In("name", "@mainNames");
        var sql = $"""
            SELECT id, job_id, url, summary
            FROM logs
            WHERE {session.In("job_id", "@jobIds")}
                AND format IS NOT NULL
                AND (format = '{LogFormats.Text}' OR {isMain})
            ORDER BY {isMain} DESC, id
            """;
        var parameters = new { jobIds = session.List(jobIds), mainNames = session.List(TextLogNames.Main) };
        var rows = await session.QueryAsync<(long Id, long JobId, string? Url, string? Summary)>(sql, parameters);
        return rows.ConvertAll(row =>
            new TextLog(row.Id, row.JobId, row.Url, Json.Read<LogSummary>(row.Summary) ?? Empty));
    }
}
