using Logherd.Formats;
using Logherd.Formats.Input;
using Microsoft.AspNetCore.Http.HttpResults;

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

internal static class LineEndpoints
{
    public const int MaxLineBytes = 64 << 10;
    public const int MaxReplyBytes = 2 << 20;

    private const int DefaultCount = 1000;
    private const int MaxCount = 10_000;
    private const int DefaultMatches = 100;
    private const int MaxMatches = 1000;

    public static void MapLinesRoutes(this IEndpointRouteBuilder project)
    {
        var log = project.MapGroup("/logs/{id:long}").WithTags("Logs").ExplainUnreadableLogs();
        log.MapGet("/lines", GetLines)
            .Describe("A range of a log's lines, numbered as in its failures and errors")
            .WithParameter("from", "The first line, counted from 1. -100 is the hundredth from the end.")
            .WithParameter("count", $"At most {MaxCount}; the default is {DefaultCount}. Long lines make it fewer.");
        log.MapGet("/find", Find)
            .Describe("The lines of a log that hold a text or match a pattern")
            .WithPatternParameters()
            .WithParameter("from", "The first line to look at: the meta.next of an earlier answer.")
            .WithParameter("limit", $"At most {MaxMatches}; the default is {DefaultMatches}.");
    }

    public static RouteGroupBuilder ExplainUnreadableLogs(this RouteGroupBuilder routes) =>
        routes.AddEndpointFilter(async (context, next) =>
        {
            try
            {
                return await next(context);
            }
            catch (LogRefusedException refusal)
            {
                throw new ProblemException(StatusCodes.Status422UnprocessableEntity, refusal.Message);
            }
        });

    private static async Task<Ok<LineRange>> GetLines(
        long id,
        HttpContext context,
        LogTexts texts,
        CancellationToken ct)
    {
        var query = context.Request.Query;
        query.AllowOnly("from", "count");
        var from = query.Whole("from", long.MinValue, long.MaxValue) ?? 1;
        var count = query.Whole("count", 0, MaxCount) ?? DefaultCount;
        if (from == 0)
        {
            throw new InvalidFieldException("from", "must not be 0: lines count from 1, or from -1 at the end");
        }

        var log = await texts.OpenAsync(context.Project(), id, ct);
        from = from > 0 ? from : Math.Max(1, log.Lines + from + 1);
        var lines = new List<ShownLine>();
        var bytes = 0;
        await foreach (var line in log.ReadLinesAsync(from, count, ct))
        {
            lines.Add(Show(line));
            bytes += Math.Min(line.Text.Length, MaxLineBytes);
            if (bytes >= MaxReplyBytes)
            {
                break;
            }
        }

        return TypedResults.Ok(new LineRange(MetaOf(log, from + lines.Count), lines));
    }

    private static async Task<Ok<FoundLines>> Find(long id, HttpContext context, LogTexts texts, CancellationToken ct)
    {
        var query = context.Request.Query;
        query.AllowOnly([.. LinePattern.Parameters, "from", "limit"]);
        var from = query.Whole("from", 1, long.MaxValue) ?? 1;
        var limit = query.Whole("limit", 1, MaxMatches) ?? DefaultMatches;
        var pattern = LinePattern.Read(query);
        var time = LinePattern.ReadTime(query);

        var log = await texts.OpenAsync(context.Project(), id, ct);
        using var deadline = new CancellationTokenSource(time);
        var scan = new LineScan(pattern, limit, deadline.Token);
        var matches = await scan.FindAsync(log.ReadRunsAsync(from, ct)).ToListAsync(ct);
        return TypedResults.Ok(new FoundLines(MetaOf(log, scan.StoppedAt), matches));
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
