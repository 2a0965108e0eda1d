using System.Text.Json;

namespace Logherd.Formats.Reports.Go;

/// <summary>One line of <c>go test -json</c>. Its strings are as they are written, escapes included.</summary>
internal ref struct GoEvent
{
    public ReadOnlySpan<byte> Action { get; private set; }

    public ReadOnlySpan<byte> Package { get; private set; }

    public ReadOnlySpan<byte> Test { get; private set; }

    public ReadOnlySpan<byte> Output { get; private set; }

    public ReadOnlySpan<byte> Elapsed { get; private set; }

    /// <summary>The package being built, or the one whose build made this package fail.</summary>
    public ReadOnlySpan<byte> Build { get; private set; }

    /// <returns>False for a line that is not a JSON object with an action.</returns>
    public static bool TryParse(ReadOnlySpan<byte> line, out GoEvent parsed)
    {
        parsed = default;
        if (line.TrimStart(" \t"u8) is not [(byte)'{', .., (byte)'}'])
        {
            return false;
        }

        try
        {
            var reader = new Utf8JsonReader(line);
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var name = reader.ValueSpan;
                reader.Read();
                if (reader.TokenType is JsonTokenType.String or JsonTokenType.Number)
                {
                    parsed.Set(name, reader.ValueSpan);
                }

                reader.Skip();
            }

            return !parsed.Action.IsEmpty && !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public readonly bool Is(ReadOnlySpan<byte> action) => Action.SequenceEqual(action);

    private void Set(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        if (name.SequenceEqual("Action"u8))
        {
            Action = value;
        }
        else if (name.SequenceEqual("Package"u8))
        {
            Package = value;
        }
        else if (name.SequenceEqual("Test"u8))
        {
            Test = value;
        }
        else if (name.SequenceEqual("Output"u8))
        {
            Output = value;
        }
        else if (name.SequenceEqual("Elapsed"u8))
        {
            Elapsed = value;
        }
        else if (name.SequenceEqual("ImportPath"u8) || name.SequenceEqual("FailedBuild"u8))
        {
            Build = value;
        }
    }
}
