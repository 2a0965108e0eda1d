namespace Logherd.Store.Results;

/// <summary>
/// Reads what <see cref="BinaryWriter.Write7BitEncodedInt64"/> wrote, without a stream's cost for each byte.
/// </summary>
internal static class Varints
{
    /// <summary>Takes one number off the front of the bytes.</summary>
    public static long Read(ref ReadOnlySpan<byte> bytes)
    {
        var value = 0L;
        for (var index = 0; ; index++)
        {
            value |= (long)(bytes[index] & 0x7F) << (7 * index);
            if (bytes[index] < 0x80)
            {
                bytes = bytes[(index + 1)..];
                return value;
            }
        }
    }
}
