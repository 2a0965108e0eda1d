using Logherd.Formats;
using Logherd.Formats.Input;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Live;

/// <summary>Stores the errors of a step that is still running.</summary>
internal static class LiveErrors
{
    private const int MaxErrorsListed = 20;

    /// <summary>Does nothing if the step has ended meanwhile, or another worker has looked at the same bytes.</summary>
    public static async Task SaveAsync(Session session, long logId, long from, long until, List<ErrorLine> errors)
    {
        const string claim = """
            UPDATE steps
            SET scanned_size = @until
            WHERE log_id = @logId AND scanned_size = @from AND ended_at IS NULL AND size >= @until
            """;
        if (await session.ExecuteAsync(claim, new { logId, from, until }) == 0 || errors.Count == 0)
        {
            return;
        }

        var stored = await session.FindAsync<long>("SELECT COUNT(*) FROM error_lines WHERE log_id = @logId", new { logId });
        var kept = errors.Take(Limits.Errors - (int)stored).ToList();
        if (kept.Count > 0)
        {
            await session.InsertAsync(ErrorRows.Of(logId, kept, causes: []));
            await AnnounceAsync(session, logId, kept);
        }
    }

    private static async Task AnnounceAsync(Session session, long logId, List<ErrorLine> found)
    {
        var log = (await LogReport.FindAsync(session, logId))!;
        var errors = found.Take(MaxErrorsListed).Select(error => new { error.Line, error.Text, error.Level });
        var total = found.Count;
        var payload = new { log.Project, log.Revision, log.JobGuid, log.JobName, log.LogId, log.Name, total, errors };
        Outbox.Add(session, (await Project.FindAsync(session, log.Project))!, "step.errors", payload);
    }
}
