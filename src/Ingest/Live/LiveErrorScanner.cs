using Logherd.Formats.Text;
using Logherd.Ingest.Parsing;

namespace Logherd.Ingest.Live;

/// <summary>
/// Finds errors in the new lines of running steps. It keeps nothing between two looks, so any worker can take the next.
/// What it finds stands until the finished log is parsed as a whole.
/// </summary>
internal sealed class LiveErrorScanner(Database database, CompiledRules rules, ILogger<LiveErrorScanner> log)
    : PeriodicService("scanner of live logs", log)
{
    private const int MaxBytesInFlight = 2 << 20;

    /// <summary>Read again with the new lines, as some errors are known only by what comes before them.</summary>
    private const int OverlapBytes = 16 << 10;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        const string sql = """
            SELECT log_id, scanned_size, logs.project_id, COALESCE(project_rules.version, 0) AS rules_version
            FROM steps
            JOIN logs ON logs.id = log_id
            LEFT JOIN project_rules ON project_rules.project_id = logs.project_id
            WHERE ended_at IS NULL AND scanned_size < size
            """;
        foreach (var step in await database.ReadAsync(session => session.QueryAsync<GrownStep>(sql), ct))
        {
            await ScanAsync(step, ct);
        }

        return Interval;
    }

    private async Task ScanAsync(GrownStep step, CancellationToken ct)
    {
        var from = step.ScannedSize;
        var chunks = await database.ReadAsync(
            session => StepChunk.LoadAsync(session, step.LogId, from - OverlapBytes, from + MaxBytesInFlight), ct);
        if (chunks.Find(chunk => chunk.EndsAt > from) is not { } firstNew)
        {
            return;
        }

        var projectRules = await rules.ForAsync(step.ProjectId, step.RulesVersion, ct);
        var parser = new TextLogParser(StepLog.StartedBytes, projectRules);
        chunks.ForEach(chunk => parser.Read(chunk.Text));
        var errors = parser.Finish().Errors
            .Select(error => error with { Line = error.Line + chunks[0].FirstLine - 1 })
            .Where(error => error.Line >= firstNew.FirstLine)
            .ToList();
        await database.WriteAsync(session => LiveErrors.SaveAsync(session, step.LogId, from, chunks[^1].EndsAt, errors), ct);
    }

    private sealed class GrownStep
    {
        public required long LogId { get; init; }

        public required long ScannedSize { get; init; }

        public required long ProjectId { get; init; }

        public required long RulesVersion { get; init; }
    }
}
