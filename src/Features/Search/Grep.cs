using Logherd.Features.Jobs;
using Logherd.Features.Lines;
using Logherd.Features.Logs;
using Logherd.Formats;
using Row = System.Collections.Generic.Dictionary<string, object?>;

namespace Logherd.Features.Search;

/// <summary>
/// One request's search through the raw logs of a filtered set of jobs. It writes matches as it finds them.
/// </summary>
internal sealed class Grep(HttpContext context, Database database, LogTexts texts)
{
    public const int DefaultLimit = 1000;
    public const int MaxLimit = 100_000;

    public static readonly ListDefinition Logs = new(
        "logs",
        LogLists.Logs.From,
        [
            new("log_id", "logs.id", FieldType.Integer),
            new("log_name", "logs.name"),
            .. JobLists.ContextFields("logs.job_id"),
            new("result", "jobs.result"),
            new("time", JobLists.TimeSql, FieldType.Time),
            new("format", "logs.format"),
            new("hash", "logs.blob_hash"),
            new("expired", "logs.expired_at IS NOT NULL", FieldType.Boolean),
        ],
        "logs.id DESC")
    {
        ProjectColumn = "logs.project_id",
        Condition = "logs.kind <> 'manifest' AND logs.parse_status <> 'skipped'",
    };

    private const int LogsInBatch = 200;

    private readonly CancellationToken _ct = context.RequestAborted;
    private long _logsSearched;
    private long _logsSkipped;

    public async Task ServeAsync()
    {
        var query = context.Request.Query;
        var filters = SearchParameters.Filters(query, [.. LinePattern.Parameters, "limit", SearchParameters.Cursor]);
        var choice = ListQuery.Parse(Logs, filters);
        var start = SearchParameters.ReadCursor(query) ?? (long.MaxValue, 1);
        using var deadline = new CancellationTokenSource(LinePattern.ReadTime(query));
        var scan =
            new LineScan(LinePattern.Read(query), query.Whole("limit", 1, MaxLimit) ?? DefaultLimit, deadline.Token);

        context.Response.ContentType = ExportFormat.JsonLines.ContentType;
        var next = await SearchLogsAsync(choice, start, scan, deadline.Token);
        var logsLeft = next is var (nextLogId, _) ? await CountAsync(choice, nextLogId) : 0;
        await WriteAsync(new
        {
            Type = "end",
            Complete = next is null,
            scan.Matches,
            LogsSearched = _logsSearched,
            LogsSkipped = _logsSkipped,
            LogsLeft = logsLeft,
            BytesSearched = scan.Bytes,
            Next = next is var (logId, line) ? SearchParameters.WriteCursor(logId, line) : null,
        });
    }

    private static ListQuery UpTo(ListQuery choice, long logId) => choice with
    {
        Filters = [.. choice.Filters, new ListFilter(Logs.Find("log_id")!, "le", [logId])],
        Limit = LogsInBatch,
    };

    /// <returns>The log and the line at which to go on, or null if there is none.</returns>
    private async Task<(long LogId, long Line)?> SearchLogsAsync(
        ListQuery choice,
        (long LogId, long Line) start,
        LineScan scan,
        CancellationToken deadline)
    {
        var highestId = start.LogId;
        List<Row> logs;
        do
        {
            logs = await database.ReadAsync(session => ListAsync(session, UpTo(choice, highestId)), _ct);
            foreach (var log in logs)
            {
                var id = (long)log["log_id"]!;
                var from = id == start.LogId ? Math.Max(start.Line, 1) : 1;
                var hasBegun = _logsSearched + _logsSkipped > 0;
                if ((hasBegun && scan.IsOver ? from : await SearchLogAsync(log, from, scan, deadline)) is { } line)
                {
                    return (id, line);
                }

                highestId = id - 1;
            }
        }
        while (logs.Count == LogsInBatch);

        return null;
    }

    /// <returns>The line at which it stopped, or null if it is done with the log.</returns>
    private async Task<long?> SearchLogAsync(Row log, long from, LineScan scan, CancellationToken deadline)
    {
        try
        {
            await foreach (var match in scan.FindAsync(await OpenAsync(log, from, deadline)))
            {
                await WriteAsync(Describe(log, "match", new()
                {
                    ["line"] = match.Line,
                    ["text"] = match.Text,
                    ["start"] = match.Start,
                    ["length"] = match.Length,
                    ["cut"] = match.Cut,
                }));
            }

            _logsSearched += scan.StoppedAt is null ? 1 : 0;
            return scan.StoppedAt;
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !_ct.IsCancellationRequested)
        {
            // The log is being indexed, and will be ready for a later request.
            return from;
        }
        catch (Exception refusal) when (refusal is LogRefusedException or FileNotFoundException)
        {
            _logsSkipped++;
            await WriteAsync(Describe(log, "skipped", new() { ["cause"] = refusal.Message }));
            return null;
        }
    }

    /// <summary>
    /// Only a log in which a search is resumed gets an index. Otherwise one grep would copy every gzipped log.
    /// </summary>
    private async Task<IAsyncEnumerable<LineRun>> OpenAsync(Row log, long from, CancellationToken deadline)
    {
        if (log["expired"] is true)
        {
            throw new ExpiredException("The log has");
        }

        var blob = await texts.FindBlobAsync(context.Project(), (string?)log["hash"], _ct)
            ?? throw new LogRefusedException("The file is not stored here.");
        return from == 1
            ? texts.ReadThroughAsync(blob, _ct)
            : (await texts.OpenAsync(blob, deadline, _ct)).ReadRunsAsync(from, _ct);
    }

    private static Row Describe(Row log, string type, Row details) =>
        new([new("type", type), .. details, .. log.Where(field => field.Key is not ("hash" or "expired"))]);

    private async Task<List<Row>> ListAsync(Session session, ListQuery query) =>
        await ListReader.ReadRowsAsync(session, Logs, new ListScope(context.Project().Id), query).ToListAsync(_ct);

    private async Task<long> CountAsync(ListQuery choice, long highestId)
    {
        var query = UpTo(choice, highestId) with { Limit = 0 };
        var page = await database.ReadAsync(
            session => ListReader.ReadAsync(session, Logs, new ListScope(context.Project().Id), query),
            _ct);
        return page.Total;
    }

    private Task WriteAsync(object record) => context.Response.WriteAsync(Json.Write(record) + "\n", _ct);
}
