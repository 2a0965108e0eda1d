using Logherd.Formats;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Rules;

namespace Logherd.Features.Logs;

/// <summary>Which of a project's logs to parse again. Each part that is given narrows the choice.</summary>
internal sealed record ReparseChoice(long? PushId, long? JobId, bool OnlyFailed, bool OnlyOutdated);

/// <param name="Queued">How many logs were queued.</param>
/// <param name="LastLogId">The work is done when no log up to this one is pending.</param>
internal sealed record ReparseReceipt(long Queued, long LastLogId);

/// <summary>
/// Queues stored logs again, behind all fresh ones. Each batch is a short transaction, so ingestion goes on.
/// </summary>
internal sealed class Reparsing(Database database, LogQueue queue)
{
    public const int BatchSize = 500;

    private const string Failed = "parse_status IN ('failed', 'blocked')";

    // A log that a worker holds may be under way with the old rules. One that its sender parsed is left alone.
    private const string Readable = $"""
        {Failed}
        OR (parse_status = 'parsed' AND format IS NOT NULL)
        OR (parse_status = 'pending' AND lease IS NOT NULL)
        """;

    private const string Outdated = $"""
        parser_version < @parserVersion
        OR ((format = '{LogFormats.Text}' OR (format IS NULL AND lease IS NOT NULL)) AND rules_version < @rulesVersion)
        """;

    public async Task<ReparseReceipt> QueueAsync(Project project, ReparseChoice choice, CancellationToken ct)
    {
        const string findLast = "SELECT COALESCE(MAX(id), 0) FROM logs WHERE project_id = @Id";
        var lastLogId = await database.ReadAsync(session => session.FindAsync<long>(findLast, new { project.Id }), ct);
        long queued = 0;

        // The latest logs go first, as they are the ones that people are looking at.
        var ids = await ChooseUpToAsync(lastLogId);
        while (ids.Count > 0)
        {
            queued += await database.WriteAsync(session => QueueAsync(session, project, ids), ct);
            ids = await ChooseUpToAsync(ids[^1] - 1);
        }

        return new ReparseReceipt(queued, lastLogId);

        Task<List<long>> ChooseUpToAsync(long highestId) =>
            database.ReadAsync(session => ChooseAsync(session, project, choice, highestId), ct);
    }

    private static async Task<List<long>> ChooseAsync(
        Session session,
        Project project,
        ReparseChoice choice,
        long highestId)
    {
        // The + 0 keeps the planner from walking the whole project when a narrower index can serve.
        string?[] conditions =
        [
            choice is { PushId: null, JobId: null } ? "project_id = @Id AND id <= @highestId" : "id + 0 <= @highestId",
            choice.PushId is null ? null : "job_id IN (SELECT id FROM jobs WHERE push_id = @pushId)",
            choice.JobId is null ? null : "job_id = @jobId",
            choice.OnlyFailed ? Failed : Readable,
            choice.OnlyOutdated ? Outdated : null,
        ];
        var sql = $"""
            SELECT id
            FROM logs
            WHERE ({string.Join(") AND (", conditions.OfType<string>())})
            ORDER BY id DESC
            LIMIT {BatchSize}
            """;
        var parameters = new
        {
            project.Id,
            highestId,
            pushId = choice.PushId ?? 0,
            jobId = choice.JobId ?? 0,
            parserVersion = LogParser.Version,
            rulesVersion = (await StoredRules.FindAsync(session, project.Id)).Version,
        };
        return await session.QueryAsync<long>(sql, parameters);
    }

    private async Task<int> QueueAsync(Session session, Project project, List<long> ids)
    {
        await Project.LockAsync(session, project.Name);
        return await queue.RequeueAsync(
            session,
            session.In("id", "@ids"),
            new { ids = session.List(ids) },
            isReparse: true);
    }
}
