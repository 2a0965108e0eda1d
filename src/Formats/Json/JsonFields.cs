using System.Runtime.CompilerServices;

namespace Logherd.Formats.Json;

/// <summary>Where a member of an object lies. The name is without its quotes.</summary>
internal readonly record struct JsonMember(int NameStart, int NameLength, int ValueStart, int ValueLength);

/// <summary>Room for the members of one object at a time, so that reading an object allocates nothing.</summary>
internal sealed class JsonMembers
{
    private JsonMember[] _members = new JsonMember[16];
    private int _count;

    /// <summary>Reads bytes that hold one object and nothing more. The fields are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> json, out JsonFields fields)
    {
        _count = 0;
        var isObject = json.StartsWith((byte)'{') && JsonScanner.SkipObject(json, 0, 0, this) == json.Length;
        fields = isObject ? new JsonFields(json, _members.AsSpan(0, _count)) : default;
        return isObject;
    }

    /// <summary>The fields of a value; none if it is not an object. They are valid until the next call.</summary>
    public JsonFields Read(JsonValue value) => TryRead(value.Raw, out var fields) ? fields : default;

    /// <summary>
    /// Skips the value at the start, as <see cref="JsonScanner"/> does, and gives any fields that it has.
    /// </summary>
    public int ReadFirst(ReadOnlySpan<byte> json, out JsonFields fields)
    {
        _count = 0;
        var isObject = json.StartsWith((byte)'{');
        var end = isObject ? JsonScanner.SkipObject(json, 0, 0, this) : JsonScanner.SkipValue(json, 0);
        fields = end < 0 ? default : new JsonFields(json[..end], _members.AsSpan(0, _count));
        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(JsonMember member)
    {
        if (_count == _members.Length)
        {
            Array.Resize(ref _members, 2 * _count);
        }

        _members[_count++] = member;
    }
}

/// <summary>The members of a JSON object, still as bytes.</summary>
internal readonly ref struct JsonFields(ReadOnlySpan<byte> json, ReadOnlySpan<JsonMember> members)
{
    public ReadOnlySpan<byte> Raw { get; } = json;

    public ReadOnlySpan<JsonMember> Members { get; } = members;

    /// <summary>
    /// The value of a field, absent if there is none. Of two with one name the last counts, as in Python.
    /// </summary>
    public JsonValue this[ReadOnlySpan<byte> name]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            for (var index = Members.Length - 1; index >= 0; index--)
            {
                var member = Members[index];
                if (member.NameLength == name.Length && Raw.Slice(member.NameStart, name.Length).SequenceEqual(name))
                {
                    return new JsonValue(Raw.Slice(member.ValueStart, member.ValueLength));
                }
            }

            return default;
        }
    }

    public string NameAt(int index) =>
        JsonStrings.Decode(Raw.Slice(Members[index].NameStart, Members[index].NameLength), null);

    public JsonValue ValueAt(int index) => new(Raw.Slice(Members[index].ValueStart, Members[index].ValueLength));
}
