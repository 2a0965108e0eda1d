using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Contracts;

/// <summary>A <see cref="StoredTime"/> in a record that users see: a number in SQL, and RFC 3339 in JSON.</summary>
[JsonConverter(typeof(Converter))]
internal readonly record struct Timestamp(long Milliseconds) : IComparable<Timestamp>
{
    public static implicit operator Timestamp(long milliseconds) => new(milliseconds);

    public static implicit operator long(Timestamp time) => time.Milliseconds;

    public int CompareTo(Timestamp other) => Milliseconds.CompareTo(other.Milliseconds);

    public override string ToString() => StoredTime.Format(Milliseconds);

    internal sealed class Converter : JsonConverter<Timestamp>
    {
        public override Timestamp Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            StoredTime.Parse(reader.GetString() ?? "") ?? throw new JsonException("The value is not a time.");

        public override void Write(Utf8JsonWriter writer, Timestamp value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
