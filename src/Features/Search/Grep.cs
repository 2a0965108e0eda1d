using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;
using Logherd.Features.Jobs;
using Logherd.Features.Lines;
using Logherd.Features.Logs;
using Logherd.Features.Pushes;
using Logherd.Formats;

namespace Logherd.Features.Search;

internal sealed record GrepRequest(
    [Description("At most 100000; the default is 1000.")][Range(1, 100_000)] int Limit = 1000,
    [Description(SearchCursor.Meaning)][ReadsCursor] SearchCursor? Cursor = null) : IQueryParameters<GrepRequest>;

/// <summary>A log that can be searched, with the fields by which logs are chosen.</summary>
internal sealed record GrepLog(
    [Sql("logs.id")] long LogId,
    [Sql("logs.name")] string LogName,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("logs.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    [Sql("jobs.result")] string Result,
    [Sql(Job.TimeSql)] Timestamp Time,
    string? Format,
    [Sql("logs.blob_hash")] string? Hash,
    [Sql("logs.expired_at IS NOT NULL")] bool Expired);

/// <summary>A line of a log that matches, or else the cause for which the log was skipped.</summary>
internal sealed record GrepFinding(GrepLog Log, LineMatch? Match, string? SkipCause = null);

/// <summary>How far a search got. One that is not complete has the cursor from which to go on.</summary>
internal sealed record GrepSummary(
    bool Complete, long Matches, long LogsSearched, long LogsSkipped, long LogsLeft, long BytesSearched, string? Next);

/// <summary>Searches the raw logs, the latest first, until it has enough matches or its time is up.</summary>
internal sealed class Grep(Database database, LogTexts texts)
{
    private const int LogsInBatch = 200;

    private static readonly ListDefinition<GrepLog> LogList = new(LogQueries.LogList.From, "logs.id DESC")
    {
        ProjectColumn = "logs.project_id",
        Condition = "logs.kind <> 'manifest' AND logs.parse_status <> 'skipped'",
    };

    /// <summary>Hands each finding to <paramref name="report"/> as it is made.</summary>
    public async Task<GrepSummary> RunAsync(
        Project project,
        LineSearch search,
        GrepRequest request,
        IReadOnlyList<FieldFilter> filters,
        Func<GrepFinding, Task> report,
        CancellationToken ct)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(search.Seconds));
        var scan = new LineScan(LinePattern.Of(search), request.Limit, deadline.Token);
        var run = new Run(texts, project, scan, report, deadline.Token, ct);
        var logs = LogList.In(database, project) with { Query = new() { Filters = filters } };
        var start = request.Cursor ?? new SearchCursor(long.MaxValue, 1);
        await foreach (var log in ReadInBatchesAsync(logs, start.Part, ct))
        {
            var from = log.LogId == start.Part ? Math.Max(start.Position, 1) : 1;
            if (await run.SearchAsync(log, from) is { } stoppedAt)
            {
                var left = await UpTo(logs, log.LogId).ReadAsync(limit: 0, offset: 0, ct);
                return run.Summarize(left.Total, new SearchCursor(log.LogId, stoppedAt));
            }
        }

        return run.Summarize(logsLeft: 0, next: null);
    }

    private static Listing<GrepLog> UpTo(Listing<GrepLog> logs, long highestId) =>
        logs.Where(log => log.LogId, FilterOperator.Le, highestId);

    /// <summary>No connection is held while a log is searched.</summary>
    private static async IAsyncEnumerable<GrepLog> ReadInBatchesAsync(
        Listing<GrepLog> logs, long highestId, [EnumeratorCancellation] CancellationToken ct)
    {
        List<GrepLog> batch;
        do
        {
            batch = await UpTo(logs, highestId).TakeAsync(LogsInBatch, ct);
            foreach (var log in batch)
            {
                highestId = log.LogId - 1;
                yield return log;
            }
        }
        while (batch.Count == LogsInBatch);
    }

    private sealed class Run(
        LogTexts texts,
        Project project,
        LineScan scan,
        Func<GrepFinding, Task> report,
        CancellationToken deadline,
        CancellationToken ct)
    {
        private long _logsSearched;
        private long _logsSkipped;

        public GrepSummary Summarize(long logsLeft, SearchCursor? next) =>
            new(next is null, scan.Matches, _logsSearched, _logsSkipped, logsLeft, scan.Bytes, next?.ToString());

        /// <returns>The line at which it stopped, or null if it is done with the log.</returns>
        public async Task<long?> SearchAsync(GrepLog log, long from)
        {
            var hasBegun = _logsSearched + _logsSkipped > 0;
            if (hasBegun && scan.IsOver)
            {
                return from;
            }

            try
            {
                await foreach (var match in scan.FindAsync(await OpenAsync(log, from)))
                {
                    await report(new GrepFinding(log, match));
                }

                _logsSearched += scan.StoppedAt is null ? 1 : 0;
                return scan.StoppedAt;
            }
            catch (OperationCanceledException) when (deadline.IsCancellationRequested && !ct.IsCancellationRequested)
            {
                // The log is being indexed, and will be ready for a later request.
                return from;
            }
            catch (Exception refusal) when (refusal is LogRefusedException or FileNotFoundException)
            {
                _logsSkipped++;
                await report(new GrepFinding(log, Match: null, refusal.Message));
                return null;
            }
        }

        /// <summary>
        /// Only a log in which a search is resumed gets an index. Otherwise one grep would copy every gzipped log.
        /// </summary>
        private async Task<IAsyncEnumerable<LineRun>> OpenAsync(GrepLog log, long from)
        {
            if (log.Expired)
            {
                throw new ExpiredException("The log has");
            }

            var blob = await texts.FindBlobAsync(project, log.Hash, ct)
                ?? throw new LogRefusedException("The file is not stored here.");
            return from == 1
                ? texts.ReadThroughAsync(blob, ct)
                : (await texts.OpenAsync(blob, deadline, ct)).ReadRunsAsync(from, ct);
        }
    }
}
