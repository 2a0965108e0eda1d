using System.Buffers;
using System.Data.Common;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using ZstdSharp;

namespace Logherd.Features.Backups;

/// <summary>A table as a file for either database: Zstandard around a JSON object a row, with bytes in base64.</summary>
internal static class TableFile
{
    private const int MaxRowsInBatch = 2000;
    private const int MaxBytesInBatch = 8 << 20;

    /// <returns>The number of rows.</returns>
    public static async Task<long> WriteAsync(Session session, SchemaTable table, string path, CancellationToken ct)
    {
        var columns = string.Join(", ", table.Columns.Select(column => column.Name));
        await using var rows = await session.OpenReaderAsync($"SELECT {columns} FROM {table.Name}");
        await using var file = File.Create(path);
        var line = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(line, new JsonWriterOptions { Encoder = Json.Options.Encoder });
        long count = 0;
        await using (var compressed = new CompressionStream(file, leaveOpen: true))
        {
            for (; await rows.ReadAsync(ct); count++)
            {
                WriteRow(json, table, rows);
                line.Write("\n"u8);
                compressed.Write(line.WrittenSpan);
                line.ResetWrittenCount();
                json.Reset();
            }
        }

        file.Flush(flushToDisk: true);
        return count;
    }

    public static async IAsyncEnumerable<JsonElement> ReadAsync(string path, [EnumeratorCancellation] CancellationToken ct)
    {
        await using var content = new DecompressionStream(File.OpenRead(path), leaveOpen: false);
        var rows = JsonSerializer.DeserializeAsyncEnumerable<JsonElement>(content, topLevelValues: true, cancellationToken: ct);
        await foreach (var row in rows)
        {
            yield return row;
        }
    }

    /// <returns>The number of rows.</returns>
    public static async Task<long> LoadAsync(Session session, SchemaTable table, string path, CancellationToken ct)
    {
        var rows = new List<JsonElement>();
        long count = 0;
        long bytes = 0;
        await foreach (var row in ReadAsync(path, ct))
        {
            rows.Add(row);
            count++;
            bytes += JsonMarshal.GetRawUtf8Value(row).Length;
            if (rows.Count == MaxRowsInBatch || bytes >= MaxBytesInBatch)
            {
                await session.InsertAsync(ToBatch(table, rows));
                rows.Clear();
                bytes = 0;
            }
        }

        await session.InsertAsync(ToBatch(table, rows));
        return count;
    }

    /// <summary>A NULL is left out.</summary>
    private static void WriteRow(Utf8JsonWriter json, SchemaTable table, DbDataReader row)
    {
        json.WriteStartObject();
        foreach (var (index, (name, type, _)) in table.Columns.Index().Where(column => !row.IsDBNull(column.Index)))
        {
            switch (type)
            {
                case ColumnType.Integer:
                    json.WriteNumber(name, row.GetInt64(index));
                    break;
                case ColumnType.Real:
                    // As text, since JSON has no number for infinity.
                    json.WriteString(name, row.GetDouble(index).ToString("R", CultureInfo.InvariantCulture));
                    break;
                case ColumnType.Boolean:
                    json.WriteBoolean(name, row.GetBoolean(index));
                    break;
                case ColumnType.Text:
                    json.WriteString(name, row.GetString(index));
                    break;
                case ColumnType.Bytes:
                    json.WriteBase64String(name, row.GetFieldValue<byte[]>(index));
                    break;
            }
        }

        json.WriteEndObject();
        json.Flush();
    }

    private static RowBatch<JsonElement> ToBatch(SchemaTable table, List<JsonElement> rows)
    {
        var batch = RowBatch.Of(table.Name, rows);
        foreach (var (name, type, _) in table.Columns)
        {
            _ = type switch
            {
                ColumnType.Integer => batch.Integer(name, row => Field(row, name)?.GetInt64()),
                ColumnType.Real => batch.Real(name, row => ParseReal(Field(row, name)?.GetString())),
                ColumnType.Boolean => batch.Boolean(name, row => Field(row, name)?.GetBoolean()),
                ColumnType.Text => batch.Text(name, row => Field(row, name)?.GetString()),
                _ => batch.Bytes(name, row => Field(row, name)?.GetBytesFromBase64()),
            };
        }

        return batch;
    }

    private static JsonElement? Field(JsonElement row, string name) => row.TryGetProperty(name, out var value) ? value : null;

    private static double? ParseReal(string? text) => text is null ? null : double.Parse(text, CultureInfo.InvariantCulture);
}
