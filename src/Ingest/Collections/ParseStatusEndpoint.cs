using Logherd.Ingest.Logs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Collections;

internal sealed record ParseStatusChange(string ParseStatus, double? ParseTimestamp = null);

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
            .Describe("Set a log's parse status; pending queues it again")
            .WithJsonBody<ParseStatusChange>();

    private static async Task<JobLogUrl> Update([AsParameters] ProjectWrite request, long id, LogQueue queue)
    {
        var body = (await request.ReadJsonAsync()).RequireObject();
        body["parse_status"].RequiredText();
        var status = JobItems.ReadParseStatus(body["parse_status"]);
        var parsedAt = body["parse_timestamp"].Timestamp();
        return await request.WriteAsync(async (session, project) =>
        {
            var log = await RequireAsync(session, project, id);
            if (log.Url is null || log.ParseStatus == ParseStatuses.Live)
            {
                throw ProblemException.Conflict($"Log {id} is that of a step, and is not a blob yet.");
            }

            await (status == ParseStatuses.Pending
                ? queue.RequeueAsync(session, "id = @id", new { id })
                : SettleAsync(session, id, status, parsedAt ?? session.Now));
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
