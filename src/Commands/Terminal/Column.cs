using System.Text.Json;

namespace Logherd.Commands.Terminal;

/// <summary>A column of a table: by default the field of that name, as it is.</summary>
internal sealed record Column(string Field)
{
    public string Heading { get; init; } = Field.Replace('_', ' ');

    /// <summary>Makes the text from the whole row instead.</summary>
    public Func<JsonElement, string?>? Value { get; init; }

    /// <summary>How much of the text a terminal shows. A pipe gets all of it.</summary>
    public int Width { get; init; } = 200;

    public static implicit operator Column(string field) => new(field);

    public string TextOf(JsonElement row) => TerminalText.Line(Value is null ? FieldText(row, Field) : Value(row));

    /// <summary>Any field of a row as text; empty if it is null or missing.</summary>
    public static string FieldText(JsonElement row, string field) =>
        row.TryGetProperty(field, out var value) && value.ValueKind != JsonValueKind.Null
            ? value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText()
            : "";
}
