using System.Buffers;
using System.Text;
using Logherd.Http.Records;
using Microsoft.Extensions.Primitives;

namespace Logherd.Http.Lists;

/// <summary>A form in which all of a list is sent, a row to a line.</summary>
internal sealed record ExportFormat(string Name, string ContentType)
{
    public const string Parameter = "format";
    public const string Meaning =
        "csv or jsonl gives every match, with no default limit. The Accept header does the same.";

    public static readonly ExportFormat CommaSeparated = new("csv", "text/csv; charset=utf-8");
    public static readonly ExportFormat JsonLines = new("jsonl", "application/x-ndjson; charset=utf-8");

    private const int ChunkBytes = 64 << 10;

    private static readonly Dictionary<string, ExportFormat?> ByName = new(StringComparer.OrdinalIgnoreCase)
    {
        ["json"] = null,
        ["csv"] = CommaSeparated,
        ["jsonl"] = JsonLines,
    };

    private static readonly Dictionary<string, ExportFormat?> ByMediaType = new(StringComparer.OrdinalIgnoreCase)
    {
        ["application/json"] = null,
        ["text/csv"] = CommaSeparated,
        ["application/x-ndjson"] = JsonLines,
        ["application/jsonl"] = JsonLines,
    };

    /// <summary>The format, null for a page of JSON, and the rest of the query.</summary>
    public static (ExportFormat? Format, IQueryCollection Query) Choose(
        HttpContext context, bool hasFormatField = false)
    {
        context.Response.Headers.Vary = "Accept";
        var query = context.Request.Query.ToDictionary(StringComparer.OrdinalIgnoreCase);
        query.Remove(Parameter, out var values);

        // Logs have a field of this name too. None of its values is the name of an export.
        var names = values.OfType<string>().Where(ByName.ContainsKey).ToList();
        var filters = values.OfType<string>().Except(names).ToArray();
        if (names.Count > 1 || (filters.Length > 0 && !hasFormatField))
        {
            throw new InvalidFieldException(Parameter, "must be one of json, csv and jsonl");
        }

        if (filters.Length > 0)
        {
            query[Parameter] = new StringValues(filters);
        }

        return (names is [var name] ? ByName[name] : Accepted(context.Request), new QueryCollection(query));
    }

    public void Label(HttpResponse response, string plural)
    {
        response.ContentType = ContentType;
        response.Headers.ContentDisposition = $"attachment; filename=\"{plural}.{Name}\"";
        response.Headers.XContentTypeOptions = "nosniff";
    }

    /// <summary>
    /// Nothing is sent until the first rows are read, so a query that fails at once still gets its answer.
    /// </summary>
    public async Task WriteAsync<T>(
        IReadOnlyList<RecordField> fields,
        IAsyncEnumerable<T> rows,
        Func<ReadOnlyMemory<byte>, CancellationToken, ValueTask> send,
        CancellationToken ct)
        where T : class
    {
        var chunk = new ArrayBufferWriter<byte>(2 * ChunkBytes);
        var isCsv = this == CommaSeparated;
        Encoding.UTF8.GetBytes(isCsv ? Csv.ByteOrderMark + Csv.Line(fields.Select(field => field.Name)) : "", chunk);
        await foreach (var row in rows.WithCancellation(ct))
        {
            var values = FieldValues.ToWire(row, fields);
            var line = isCsv ? Csv.Line(fields.Select(field => values[field.Name])) : Json.Write(values) + "\n";
            Encoding.UTF8.GetBytes(line, chunk);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                await send(chunk.WrittenMemory, ct);
                chunk.ResetWrittenCount();
            }
        }

        await send(chunk.WrittenMemory, ct);
    }

    private static ExportFormat? Accepted(HttpRequest request) => request.GetTypedHeaders().Accept
        .Where(wanted => wanted.Quality != 0 && ByMediaType.ContainsKey(wanted.MediaType.ToString()))
        .OrderByDescending(wanted => wanted.Quality ?? 1)
        .Select(wanted => ByMediaType[wanted.MediaType.ToString()])
        .FirstOrDefault();
}
