using System.Buffers.Binary;

namespace Logherd.Blobs.Storage;

/// <summary>
/// A gzip header holds a name and a time, so one file gzipped twice has two hashes. Keeping the header apart lets
/// both share what follows it, and still come back byte for byte.
/// </summary>
internal static class GzipHeader
{
    private const int FixedLength = 10;
    private const int MaxLength = 1024;
    private const int HasChecksum = 2;
    private const int HasExtra = 4;
    private const int HasName = 8;
    private const int HasComment = 16;

    /// <summary>The length of the RFC 1952 header that the bytes start with, or 0.</summary>
    public static int Measure(ReadOnlySpan<byte> start)
    {
        start = start[..Math.Min(start.Length, MaxLength)];
        if (start.Length < FixedLength + 2 || start is not [0x1F, 0x8B, 8, var flags, ..])
        {
            return 0;
        }

        var length = FixedLength;
        if ((flags & HasExtra) != 0)
        {
            length += 2 + BinaryPrimitives.ReadUInt16LittleEndian(start[length..]);
        }

        length = (flags & HasName) != 0 ? AfterText(start, length) : length;
        length = (flags & HasComment) != 0 ? AfterText(start, length) : length;
        length += (flags & HasChecksum) != 0 ? 2 : 0;
        return length < start.Length ? length : 0;
    }

    private static int AfterText(ReadOnlySpan<byte> start, int offset)
    {
        var end = offset < start.Length ? start[offset..].IndexOf((byte)0) : -1;
        return end < 0 ? start.Length : offset + end + 1;
    }
}
