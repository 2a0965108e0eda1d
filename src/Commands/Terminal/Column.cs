using System.Text.Json;

namespace Logherd.Commands.Terminal;

/// <summary>A column of a table: by default the field of that name, as it is.</summary>
internal sealed record Column(string Field)
{
    public string Heading => Field.Replace('_', ' ');

    /// <summary>Makes the text from the whole row instead.</summary>
    public Func<JsonElement, string?>? Value { get; init; }

    /// <summary>How much of the text a terminal shows. A pipe gets all of it.</summary>
    public int Width { get; init; } = 200;

    public static implicit operator Column(string field) => new(field);

    /// <summary>A field that is an array, with commas between its items.</summary>
    public static Column Joined(string field) => new(field) { Value = row => string.Join(", ", row.Items(field)) };

    public string TextOf(JsonElement row) => TerminalText.Line(Value is null ? row.Text(Field) : Value(row));
}
