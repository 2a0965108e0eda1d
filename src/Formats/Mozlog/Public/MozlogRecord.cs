using System.Buffers;
using System.Text.Json;
using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>One record of a structured log. A property is null where the record has no such field.</summary>
/// <remarks>
/// Half a surrogate pair in any text becomes U+FFFD. Bytes that are not UTF-8 are read as Windows-1252.
/// </remarks>
public sealed class MozlogRecord
{
    private static readonly long MinTime = DateTimeOffset.MinValue.ToUnixTimeMilliseconds();
    private static readonly long MaxTime = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    private readonly byte[] _json;
    private readonly JsonMember[] _members;
    private object? _element;

    internal MozlogRecord(JsonFields fields, long line)
    {
        _json = fields.Raw.ToArray();
        _members = fields.Members.ToArray();
        Line = line;
    }

    /// <summary>The number of its line, counting from 1.</summary>
    public long Line { get; }

    /// <summary>The kind of record, usually one of <see cref="MozlogActions"/>.</summary>
    public string Action => Fields["action"u8].Text(null)!;

    /// <summary>When it was written.</summary>
    public DateTimeOffset? Time =>
        Fields["time"u8].Number is { } time && time >= MinTime && time <= MaxTime
            ? DateTimeOffset.FromUnixTimeMilliseconds((long)time)
            : null;

    /// <summary>The test's id. The parts of an id that is a list are joined by spaces.</summary>
    public string? Test => Fields["test"u8].JoinedText(" ", null);

    /// <summary>The variant of the run. With <see cref="Test"/> it identifies a running test.</summary>
    public string? Subsuite => Fields["subsuite"u8].Text(null);

    /// <summary>The name of the subtest. Names may repeat within a test.</summary>
    public string? Subtest => Fields["subtest"u8].Text(null);

    /// <summary>The result in capitals, such as PASS, FAIL or TIMEOUT.</summary>
    public string? Status => Verdicts.Status(Fields["status"u8], null);

    /// <summary>
    /// The status that was expected. mozlog writes it only when it differs from <see cref="Status"/>.
    /// </summary>
    public string? Expected => Verdicts.Status(Fields["expected"u8], null);

    /// <summary>Whether this is a result that has <see cref="Expected"/>, and is not a known intermittent.</summary>
    public bool IsUnexpected => Fields["expected"u8].HasValue && !Verdicts.IsKnownIntermittent(Fields);

    /// <summary>The level in capitals: CRITICAL, ERROR, WARNING, INFO or DEBUG.</summary>
    public string? Level => Fields["level"u8].Text(null)?.ToUpperInvariant();

    /// <summary>The message of a log record or a result.</summary>
    public string? Message => Fields["message"u8].Text(null);

    /// <summary>
    /// The whole record, for the fields that have no property here. It is parsed on first use. Python's <c>NaN</c> and
    /// <c>Infinity</c>, which JSON lacks, become null.
    /// </summary>
    public JsonElement Json => (JsonElement)(_element ??= ParseElement());

    private JsonFields Fields => new(_json, _members);

    /// <summary>The record as it was written.</summary>
    public override string ToString() => KeptText.Decode(_json, null);

    private JsonElement ParseElement()
    {
        var buffer = new ArrayBufferWriter<byte>(_json.Length);
        using (var writer = new Utf8JsonWriter(buffer))
        {
            WriteStrictly(new JsonValue(_json), writer);
        }

        return JsonElement.Parse(buffer.WrittenSpan, new JsonDocumentOptions { MaxDepth = Limits.JsonDepth });
    }

    private static void WriteStrictly(JsonValue value, Utf8JsonWriter writer)
    {
        if (value.IsObject)
        {
            writer.WriteStartObject();
            var fields = new JsonMembers().Read(value);
            for (var index = 0; index < fields.Members.Length; index++)
            {
                writer.WritePropertyName(fields.NameAt(index));
                WriteStrictly(fields.ValueAt(index), writer);
            }

            writer.WriteEndObject();
        }
        else if (value.IsArray)
        {
            writer.WriteStartArray();
            foreach (var item in value)
            {
                WriteStrictly(item, writer);
            }

            writer.WriteEndArray();
        }
        else if (value.IsString)
        {
            writer.WriteStringValue(value.Text(null));
        }
        else
        {
            var isNotFinite = value.Raw.ContainsAny((byte)'N', (byte)'I');
            writer.WriteRawValue(isNotFinite ? "null"u8 : value.Raw, skipInputValidation: true);
        }
    }
}
