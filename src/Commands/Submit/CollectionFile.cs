using System.Text.Json;
using System.Text.Unicode;

namespace Logherd.Commands.Submit;

/// <summary>An item of a collection, and the line that it starts on.</summary>
internal sealed record CollectionItem(string File, int Line, JsonElement Json);

/// <summary>Why something in a file was not stored.</summary>
internal sealed record SubmitProblem(string File, int? Line, string? Field, string Detail);

/// <summary>Reads a JSON array, JSON lines or any run of arrays and objects, in any usual encoding.</summary>
internal sealed class CollectionFile
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private readonly string _name;
    private readonly byte[] _json;
    private int _countedTo;
    private int _line = 1;

    public CollectionFile(string name, ReadOnlySpan<byte> content)
    {
        _name = name;
        _json = JsonText.Normalize(content);
        IsEncodingGuessed = !content.Contains((byte)0) && !Utf8.IsValid(content);
        if (SkipBlanks(0) == _json.Length)
        {
            Problems.Add(new SubmitProblem(name, Line: null, Field: null, "The file is empty."));
        }

        var start = 0;
        while (start < _json.Length)
        {
            start = ReadValue(start);
        }
    }

    /// <summary>It is neither UTF-8 nor a wide encoding, in which JSON always has zero bytes.</summary>
    public bool IsEncodingGuessed { get; }

    public List<CollectionItem> Items { get; } = [];

    public List<SubmitProblem> Problems { get; } = [];

    /// <returns>Where to go on.</returns>
    private int ReadValue(int start)
    {
        start = SkipBlanks(start);
        var reader = new Utf8JsonReader(_json.AsSpan(start), Lenient);
        var firstLine = LineAt(start);
        try
        {
            if (!reader.Read())
            {
                return _json.Length;
            }

            var isArray = reader.TokenType == JsonTokenType.StartArray;
            if (!isArray)
            {
                AddItem(ref reader, start);
            }

            while (isArray && reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                AddItem(ref reader, start);
            }

            return start + (int)reader.BytesConsumed;
        }
        catch (JsonException fault)
        {
            return Recover(start, firstLine, fault);
        }
    }

    private void AddItem(ref Utf8JsonReader reader, int start)
    {
        var line = LineAt(start + (int)reader.TokenStartIndex);
        Items.Add(new CollectionItem(_name, line, JsonElement.ParseValue(ref reader)));
    }

    /// <summary>
    /// In JSON lines one bad line costs only itself. In an array there is no telling where the next item starts.
    /// </summary>
    private int Recover(int start, int firstLine, JsonException fault)
    {
        var cause = fault.Message.Split(" LineNumber:")[0];
        if (_json[start] == '[')
        {
            var detail = $"This is not valid JSON, and the rest of the file was not read: {cause}";
            Problems.Add(new SubmitProblem(_name, firstLine + (int)(fault.LineNumber ?? 0), Field: null, detail));
            return _json.Length;
        }

        var rest = _json.AsSpan(start);
        var distance = rest.IndexOf("\n{"u8);
        var next = distance < 0 ? _json.Length : start + distance + 1;
        var lines = _json.AsSpan(start..next).TrimEnd("\r\n"u8).Count((byte)'\n') + 1;
        var what = lines > 1 ? $"The {lines} lines from here are" : "This is";
        Problems.Add(new SubmitProblem(_name, firstLine, Field: null, $"{what} not valid JSON: {cause}"));
        return next;
    }

    /// <summary>
    /// Files that were joined have a byte-order mark in the middle, and old tools end a file with Ctrl-Z.
    /// </summary>
    private int SkipBlanks(int start)
    {
        var rest = _json.AsSpan(start).TrimStart(" \t\r\n\u001a"u8);
        var end = _json.Length - rest.Length;
        return rest.StartsWith("\uFEFF"u8) ? SkipBlanks(end + "\uFEFF"u8.Length) : end;
    }

    private int LineAt(int position)
    {
        var passed = _json.AsSpan(Math.Min(_countedTo, position)..Math.Max(_countedTo, position)).Count((byte)'\n');
        _line += position >= _countedTo ? passed : -passed;
        _countedTo = position;
        return _line;
    }
}
