using System.Text.Json;

namespace Logherd.Commands.Remote;

/// <summary>Reads the fields of what the server answered.</summary>
internal static class ResponseFields
{
    /// <summary>Any field as text; empty if it is null or missing.</summary>
    public static string Text(this JsonElement row, string field) =>
        row.TryGetProperty(field, out var value) && value.ValueKind != JsonValueKind.Null
            ? value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText()
            : "";

    public static bool IsTrue(this JsonElement row, string field) => row.GetProperty(field).GetBoolean();

    public static long Number(this JsonElement row, string field) => row.GetProperty(field).GetInt64();

    public static List<JsonElement> Items(this JsonElement row, string field) =>
        [.. row.GetProperty(field).EnumerateArray()];
}
