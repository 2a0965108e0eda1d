using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;
using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Features.Lines;

internal sealed record LogSliceRequest(
    [Description("The first line, counted from 0.")][Range(0, long.MaxValue)] long StartLine,
    [Description("The line after the last.")][Range(0, long.MaxValue)] long EndLine,
    [Description("The job's id.")][Range(0, long.MaxValue)] long JobId,
    [Description("The log's name. The default is the job's text log.")] string? Name)
    : IQueryParameters<LogSliceRequest>;

/// <summary>
/// Treeherder's <c>logslice</c>. Its lines count from 0, keep their breaks and are never cut, so it is streamed.
/// </summary>
internal static class LogSliceEndpoints
{
    private const string StructuredLogName = "mozlog_json";
    private static readonly string[] TextLogNames = ["buildbot_text", "builds-4h", "live_backing_log"];

    public static async Task<IResult> GetSlice(
        Project project, LogSliceRequest slice, Database database, LogTexts texts, CancellationToken ct)
    {
        var (start, end, jobId, name) = slice;
        if (start >= end)
        {
            throw new InvalidFieldException("end_line", "must be greater than start_line");
        }

        var logId = await database.ReadAsync(session => FindLogAsync(session, project, jobId, name), ct)
            ?? throw ProblemException.NotFound($"Job {jobId} has no log named '{name ?? TextLogNames[0]}'.");
        var log = await texts.OpenAsync(project, logId, ct);
        return TypedResults.Ok(
            ShowAsync(log.ReadLinesAsync(start + 1, end - start, ct), name == StructuredLogName, ct));
    }

    /// <summary>The text log has gone by several names, and a job that came another way has none of them.</summary>
    private static Task<long?> FindLogAsync(Session session, Project project, long jobId, string? name)
    {
        var isDefault = name is null || TextLogNames.Contains(name);
        var sql = $"""
            SELECT id
            FROM logs
            WHERE job_id = @jobId AND project_id + 0 = @Id
                AND ({session.In("name", "@names")} OR (@isUnnamed AND format = 'text'))
            ORDER BY name = @name DESC, {session.In("name", "@names")} DESC, id
            """;
        var names = session.List(isDefault ? TextLogNames : [name!]);
        return session.FindAsync<long?>(
            sql,
            new { jobId, project.Id, names, name = name ?? TextLogNames[0], isUnnamed = name is null });
    }

    private static async IAsyncEnumerable<object> ShowAsync(
        IAsyncEnumerable<RawLine> lines,
        bool isStructured,
        [EnumeratorCancellation] CancellationToken ct)
    {
        await foreach (var line in lines.WithCancellation(ct))
        {
            yield return (isStructured ? AsRecord(line) : null) ?? AsText(line);
        }
    }

    private static object AsText(RawLine line) => new
    {
        Text = KeptText.Decode(line.Text.Span, log: null) + Encoding.ASCII.GetString(line.Break.Span),
        Index = line.Number - 1,
    };

    /// <summary>Null for a line that is not JSON, such as a banner.</summary>
    private static object? AsRecord(RawLine line)
    {
        try
        {
            return new { Data = JsonInput.Parse(line.Text.Span).Element, Index = line.Number - 1 };
        }
        catch (ProblemException)
        {
            return null;
        }
    }
}
