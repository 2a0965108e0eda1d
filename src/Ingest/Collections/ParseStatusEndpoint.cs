using System.Text.Json.Serialization;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Collections;

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record ParseStatusChange([ParseStatus] string ParseStatus, Timestamp? ParseTimestamp)
    : IJsonBody<ParseStatusChange>;

internal sealed class ParseStatusAttribute : ReadsAttribute
{
    public override object? Read(JsonInput field) => field.IsMissing ? null : JobItems.ReadParseStatus(field);
}

/// <summary>A log as Treeherder's <c>job-log-url</c> shows it.</summary>
internal sealed record JobLogUrl(
    long Id,
    long JobId,
    string Name,
    string? Url,
    string ParseStatus,
    long ParseTimestamp);

/// <summary>Lets a sender that parses logs by itself say how that went.</summary>
internal static class ParseStatusEndpoint
{
    public static void MapParseStatus(this IEndpointRouteBuilder routes) =>
        routes.MapTreeherderWriteGroup()
            .MapPost("/job-log-url/{id:long}/update_parse_status", Update)
            .Describe("Set a log's parse status; pending queues it again");

    private static Task<JobLogUrl> Update(
        [AsParameters] ProjectWrite request, long id, ParseStatusChange change, LogQueue queue)
    {
        var parsedAt = change.ParseTimestamp is { Milliseconds: > 0 } known ? known : (long?)null;
        return request.WriteAsync(async (session, project) =>
        {
            var log = await RequireAsync(session, project, id);
            if (log.Url is null || log.ParseStatus == ParseStatuses.Live)
            {
                throw ProblemException.Conflict($"Log {id} is that of a step, and is not a blob yet.");
            }

            await (change.ParseStatus == ParseStatuses.Pending
                ? queue.RequeueAsync(session, "id = @id", new { id })
                : SettleAsync(session, id, change.ParseStatus, parsedAt ?? session.Now));
            await JobTotals.RefreshAsync(session, project, log.JobId);
            session.AfterCommit(queue.Settled.Raise);
            return await RequireAsync(session, project, id);
        });
    }

    /// <summary>Ending the lease keeps a worker that has the log from overwriting the sender's word.</summary>
    private static Task<int> SettleAsync(Session session, long id, string status, long parsedAt)
    {
        const string sql = """
            UPDATE logs
            SET parse_status = @status, parsed_at = @parsedAt, error = @error, lease = NULL, blocked_host = NULL
            WHERE id = @id
            """;
        var error = status == ParseStatuses.Failed ? "Its sender reported that it could not be parsed." : null;
        return session.ExecuteAsync(sql, new { id, status, parsedAt, error });
    }

    private static async Task<JobLogUrl> RequireAsync(Session session, Project project, long id)
    {
        const string sql = """
            SELECT id, job_id, name, url, parse_status, COALESCE(parsed_at, 0) / 1000 AS parse_timestamp
            FROM logs
            WHERE id = @id AND project_id = @projectId
            """;
        return await session.FindAsync<JobLogUrl>(sql, new { id, projectId = project.Id })
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no log {id}.");
    }
}
