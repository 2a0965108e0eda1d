using Logherd.Analysis.Signatures;
using Logherd.Ingest.Results;

namespace Logherd.Features.Logs;

/// <summary>
/// Computes a project's signatures again from its stored messages, after an upgrade that changed the algorithm. It goes
/// a few logs at a time, so that ingestion carries on meanwhile.
/// </summary>
internal static class SignatureRerun
{
    private const int BatchSize = 50;

    public static void MapSignatureRerun(this IEndpointRouteBuilder routes)
    {
        routes.MapPost(AccessRules.ProjectRoute + "/signatures/rerun", RerunAsync)
            .RequireProject(Role.Admin)
            .WithTags("Analytics")
            .Describe("Compute the project's signatures again with this version's algorithm");
    }

    private static async Task<RerunSummary> RerunAsync(string project, Database database, CancellationToken ct)
    {
        const string findLogs = """
            SELECT id, job_id
            FROM logs
            WHERE project_id = @Id AND id > @lastId
                AND (signature IS NOT NULL OR EXISTS (SELECT 1 FROM failures WHERE log_id = logs.id))
            ORDER BY id
            LIMIT @BatchSize
            """;
        var found = await database.ReadAsync(session => Project.FindAsync(session, project), ct)
            ?? throw ProblemException.NotFound($"There is no project '{project}'.");
        var summary = new RerunSummary(SignatureMasking.Version, Logs: 0, Changed: 0);
        var lastId = 0L;
        while (await database.ReadAsync(FindLogsAsync, ct) is { Count: > 0 } logs)
        {
            var changed = await database.WriteAsync(session => RecomputeAsync(session, project, logs), ct);
            summary = summary with { Logs = summary.Logs + logs.Count, Changed = summary.Changed + changed };
            lastId = logs[^1].Id;
        }

        return summary;

        Task<List<(long Id, long JobId)>> FindLogsAsync(Session session) =>
            session.QueryAsync<(long, long)>(findLogs, new { found.Id, lastId, BatchSize });
    }

    private static async Task<int> RecomputeAsync(Session session, string projectName, List<(long Id, long JobId)> logs)
    {
        var project = await Project.LockAsync(session, projectName);
        var changed = 0;
        foreach (var (logId, jobId) in logs)
        {
            var signatures = new SignatureWriter(session, project.Id, jobId);
            changed += await UpdateFailuresAsync(session, signatures, logId);
            changed += await UpdateCauseAsync(session, signatures, logId);
            await signatures.SaveAsync();
        }

        return changed;
    }

    private static async Task<int> UpdateFailuresAsync(Session session, SignatureWriter signatures, long logId)
    {
        const string find = "SELECT id, message, status FROM failures WHERE log_id = @logId";
        var update = $"""
            UPDATE failures
            SET signature = @Id, signature_kind = @kind
            WHERE {session.In("id", "@failures")} AND (COALESCE(signature, '') <> @Id OR signature_kind <> @kind)
            """;
        var rows = await session.QueryAsync<(long Id, string? Message, string? Status)>(find, new { logId });
        var changed = 0;
        foreach (var alike in rows.GroupBy(row => signatures.OfMessage(row.Message, row.Status), row => row.Id))
        {
            var parameters = new { alike.Key.Id, kind = (long)alike.Key.Kind, failures = session.List(alike) };
            changed += await session.ExecuteAsync(update, parameters);
        }

        return changed;
    }

    private static async Task<int> UpdateCauseAsync(Session session, SignatureWriter signatures, long logId)
    {
        const string find = """
            SELECT line, text FROM error_lines WHERE log_id = @logId AND cause_rank IS NOT NULL ORDER BY cause_rank, id
            """;
        const string update = """
            UPDATE logs
            SET signature = @signature, signature_kind = @kind, cause_line = @line
            WHERE id = @logId AND (COALESCE(signature, '') <> @signature OR signature_kind <> @kind)
            """;
        var causes = await session.QueryAsync<(long, string)>(find, new { logId });
        return signatures.OfCause(causes) is var (signature, line)
            ? await session.ExecuteAsync(
                update, new { logId, signature = signature.Id, kind = (long)signature.Kind, line })
            : 0;
    }

    /// <param name="Version">That of the algorithm.</param>
    /// <param name="Logs">How many logs had a failure or a cause.</param>
    /// <param name="Changed">How many failures and cause lines got another signature.</param>
    private sealed record RerunSummary(int Version, long Logs, long Changed);
}
