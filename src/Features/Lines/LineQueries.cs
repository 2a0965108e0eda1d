using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Logherd.Formats.Input;

namespace Logherd.Features.Lines;

/// <param name="Line">Counted from 1.</param>
/// <param name="Text">As it was written, colour codes included, without its break.</param>
/// <param name="Cut">The line is longer than this.</param>
internal sealed record ShownLine(long Line, string Text, bool Cut);

/// <param name="Total">The lines of the whole log.</param>
/// <param name="Next">The line at which to go on, or null at the end of the log.</param>
/// <param name="Warning">Why the log ends early.</param>
/// <param name="Live">Its step is still running, so more lines may come.</param>
internal sealed record LinesMeta(long Total, long? Next, string? Warning, bool Live);

internal sealed record LineRange(LinesMeta Meta, List<ShownLine> Lines);

internal sealed record FoundLines(LinesMeta Meta, List<LineMatch> Matches);

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record LineRangeRequest(
    [Description("The first line, counted from 1. -100 is the hundredth from the end.")]
    long From = 1,
    [Description("At most 10000; the default is 1000. Long lines make it fewer.")]
    [Range(0, 10_000)]
    int Count = 1000) : IQueryParameters<LineRangeRequest>;

internal sealed record FindRequest(
    [Description("The first line to look at: the meta.next of an earlier answer.")]
    [Range(1, long.MaxValue)]
    long From = 1,
    [Description("At most 1000; the default is 100.")]
    [Range(1, 1000)]
    int Limit = 100) : IQueryParameters<FindRequest>;

/// <summary>Reads and searches the lines of one log.</summary>
internal sealed class LineQueries(LogTexts texts)
{
    public const int MaxLineBytes = 64 << 10;
    public const int MaxReplyBytes = 2 << 20;

    public async Task<LineRange> ReadAsync(Project project, long logId, LineRangeRequest range, CancellationToken ct)
    {
        if (range.From == 0)
        {
            throw new InvalidFieldException("from", "must not be 0: lines count from 1, or from -1 at the end");
        }

        var log = await texts.OpenAsync(project, logId, ct);
        var from = range.From > 0 ? range.From : Math.Max(1, log.Lines + range.From + 1);
        var lines = new List<ShownLine>();
        var bytes = 0;
        await foreach (var line in log.ReadLinesAsync(from, range.Count, ct))
        {
            lines.Add(Show(line));
            bytes += Math.Min(line.Text.Length, MaxLineBytes);
            if (bytes >= MaxReplyBytes)
            {
                break;
            }
        }

        return new LineRange(MetaOf(log, from + lines.Count), lines);
    }

    public async Task<FoundLines> FindAsync(
        Project project, long logId, LineSearch search, FindRequest request, CancellationToken ct)
    {
        var pattern = LinePattern.Of(search);
        var log = await texts.OpenAsync(project, logId, ct);
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(search.Seconds));
        var scan = new LineScan(pattern, request.Limit, deadline.Token);
        var matches = await scan.FindAsync(log.ReadRunsAsync(request.From, ct)).ToListAsync(ct);
        return new FoundLines(MetaOf(log, scan.StoppedAt), matches);
    }

    private static LinesMeta MetaOf(LogText log, long? next) =>
        new(log.Lines, next <= log.Lines ? next : null, log.Warning, log.IsLive);

    private static ShownLine Show(RawLine line)
    {
        var text = line.Text.Span;
        var length = Math.Min(text.Length, MaxLineBytes);

        // A character that was cut in two would be taken for Windows-1252.
        for (var stepsBack = 0; stepsBack < 3 && length < text.Length && (text[length] & 0xC0) == 0x80; stepsBack++)
        {
            length--;
        }

        return new ShownLine(line.Number, KeptText.Decode(text[..length], log: null), length < text.Length);
    }
}
