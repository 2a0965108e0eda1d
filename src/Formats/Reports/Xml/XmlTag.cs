using System.Buffers;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Where the name and the attributes of a start tag lie among its bytes.</summary>
internal sealed class XmlTag
{
    public const int MaxAttributes = 1000;

    private static readonly SearchValues<byte> NameEnds = SearchValues.Create(" \t\n/>=<\"'"u8);

    private Attribute[] _attributes = new Attribute[16];
    private int _count;

    /// <summary>The length of the name, which follows the opening bracket.</summary>
    public int NameLength { get; private set; }

    /// <summary>The length of the whole tag.</summary>
    public int Length { get; private set; }

    public bool ClosesItself { get; private set; }

    public bool IsFull => _count == MaxAttributes;

    /// <summary>Where the value starts that the bytes ended in, or -1 if they ended elsewhere.</summary>
    public int UnfinishedValue { get; private set; }

    /// <summary>Parses the tag that the bytes start with.</summary>
    public OperationStatus Parse(ReadOnlySpan<byte> bytes)
    {
        _count = 0;
        UnfinishedValue = -1;
        NameLength = bytes[1..].IndexOfAny(NameEnds);
        if (NameLength < 0)
        {
            return OperationStatus.NeedMoreData;
        }

        var position = 1 + NameLength;
        while (SkipBlanks(bytes, ref position))
        {
            if (bytes[position] is (byte)'>' or (byte)'/')
            {
                return ParseEnd(bytes, position);
            }

            var status = ParseAttribute(bytes, ref position);
            if (status != OperationStatus.Done)
            {
                return status;
            }
        }

        return OperationStatus.NeedMoreData;
    }

    /// <summary>The value as it is written; empty if the attribute is absent.</summary>
    public bool Has(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> name) => TryGetValue(bytes, name, out _);

    public ReadOnlySpan<byte> ValueOf(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> name) =>
        TryGetValue(bytes, name, out var value) ? value : [];

    private bool TryGetValue(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> name, out ReadOnlySpan<byte> value)
    {
        foreach (ref readonly var attribute in _attributes.AsSpan(0, _count))
        {
            if (attribute.NameLength == name.Length && bytes[attribute.Name..].StartsWith(name))
            {
                value = bytes.Slice(attribute.Value, attribute.ValueLength);
                return true;
            }
        }

        value = [];
        return false;
    }

    private static bool SkipBlanks(ReadOnlySpan<byte> bytes, ref int position)
    {
        while (position < bytes.Length && bytes[position] <= ' ')
        {
            position++;
        }

        return position < bytes.Length;
    }

    private OperationStatus ParseEnd(ReadOnlySpan<byte> bytes, int position)
    {
        ClosesItself = bytes[position] == '/';
        Length = position + (ClosesItself ? 2 : 1);
        if (Length > bytes.Length)
        {
            return OperationStatus.NeedMoreData;
        }

        return bytes[Length - 1] == '>' ? OperationStatus.Done : OperationStatus.InvalidData;
    }

    private OperationStatus ParseAttribute(ReadOnlySpan<byte> bytes, ref int position)
    {
        var name = position;
        var nameLength = bytes[name..].IndexOfAny(NameEnds);
        position += nameLength;
        if (nameLength < 0 || !SkipBlanks(bytes, ref position))
        {
            return OperationStatus.NeedMoreData;
        }

        if (nameLength == 0 || bytes[position++] != '=' || IsFull)
        {
            return OperationStatus.InvalidData;
        }

        if (!SkipBlanks(bytes, ref position))
        {
            return OperationStatus.NeedMoreData;
        }

        var quote = bytes[position++];
        if (quote is not ((byte)'"' or (byte)'\''))
        {
            return OperationStatus.InvalidData;
        }

        var valueLength = bytes[position..].IndexOf(quote);
        if (valueLength < 0)
        {
            UnfinishedValue = position;
            return OperationStatus.NeedMoreData;
        }

        if (_count == _attributes.Length)
        {
            Array.Resize(ref _attributes, _count * 2);
        }

        _attributes[_count++] = new Attribute(name, nameLength, position, valueLength);
        position += valueLength + 1;
        return OperationStatus.Done;
    }

    private readonly record struct Attribute(int Name, int NameLength, int Value, int ValueLength);
}
