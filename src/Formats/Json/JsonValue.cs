using System.Buffers.Text;
using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Json;

/// <summary>
/// The bytes of a JSON value that <see cref="JsonScanner"/> has checked. The default is an absent value.
/// </summary>
internal readonly ref struct JsonValue(ReadOnlySpan<byte> raw)
{
    public ReadOnlySpan<byte> Raw { get; } = raw;

    /// <summary>Neither absent nor null.</summary>
    public bool HasValue => !Raw.IsEmpty && Raw[0] != 'n';

    public bool IsString => Raw.StartsWith((byte)'"');

    public bool IsArray => Raw.StartsWith((byte)'[');

    public bool IsObject => Raw.StartsWith((byte)'{');

    public bool IsTrue => Raw.StartsWith((byte)'t');

    /// <summary>What stands between a string's quotes, escapes and all. Empty for any other value.</summary>
    public ReadOnlySpan<byte> Content => IsString ? Raw[1..^1] : default;

    /// <summary>A string's content or a number as it is written. Empty for any other value, NaN included.</summary>
    public ReadOnlySpan<byte> Scalar => Raw is [.., >= (byte)'0' and <= (byte)'9'] ? Raw : Content;

    /// <summary>Null unless the value is a finite number.</summary>
    public double? Number
    {
        get
        {
            if (Utf8Parser.TryParse(Raw, out long whole, out var length) && length == Raw.Length)
            {
                return whole;
            }

            return Utf8Parser.TryParse(Raw, out double number, out _) && double.IsFinite(number) ? number : null;
        }
    }

    public bool Is(ReadOnlySpan<byte> word) => Ascii.EqualsIgnoreCase(Content, word);

    /// <summary>A string's text, the JSON of any other value, or null.</summary>
    public string? Text(ParsedLog? log)
    {
        if (IsString)
        {
            return JsonStrings.Decode(Content, log);
        }

        return HasValue ? KeptText.Decode(Raw, log) : null;
    }

    /// <summary>As <see cref="Text"/>, but a list gives the text of its items with a separator between them.</summary>
    public string? JoinedText(string separator, ParsedLog? log)
    {
        if (!IsArray)
        {
            return Text(log);
        }

        var parts = new List<string?>();
        foreach (var item in this)
        {
            parts.Add(item.Text(log));
        }

        return string.Join(separator, parts);
    }

    /// <summary>Goes through an array. Any other value has no items.</summary>
    public Enumerator GetEnumerator() => new(IsArray ? Raw : "[]"u8);

    /// <summary>Goes through an array, giving the fields of each item, which are valid until the next.</summary>
    public ObjectEnumerator Objects(JsonMembers members) => new(IsArray ? Raw : "[]"u8, members);

    public ref struct ObjectEnumerator(ReadOnlySpan<byte> array, JsonMembers members)
    {
        private ReadOnlySpan<byte> _rest = array;
        private JsonFields _current;

        public readonly JsonFields Current => _current;

        public readonly ObjectEnumerator GetEnumerator() => this;

        public bool MoveNext()
        {
            var item = _rest[JsonScanner.SkipWhitespace(_rest, 1)..];
            if (item.Length <= 1)
            {
                return false;
            }

            var end = members.ReadFirst(item, out _current);
            _rest = item[JsonScanner.SkipWhitespace(item, end)..];
            return true;
        }
    }

    public ref struct Enumerator(ReadOnlySpan<byte> array)
    {
        private readonly ReadOnlySpan<byte> _array = array;
        private int _separator;

        public JsonValue Current { get; private set; }

        public bool MoveNext()
        {
            var start = JsonScanner.SkipWhitespace(_array, _separator + 1);
            if (start >= _array.Length - 1)
            {
                return false;
            }

            var end = JsonScanner.SkipValue(_array, start);
            Current = new JsonValue(_array[start..end]);
            _separator = JsonScanner.SkipWhitespace(_array, end);
            return true;
        }
    }
}
