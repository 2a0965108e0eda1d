using System.IO.Compression;
using System.IO.Hashing;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Zip;

/// <summary>Reads an entry and compares its checksum, which <see cref="ZipArchive"/> does not.</summary>
internal sealed class CheckedEntry(ZipArchiveEntry entry) : ReadOnlyStream
{
    private readonly Stream _content = Open(entry);
    private readonly Crc32 _checksum = new();
    private long _length;

    public override int Read(Span<byte> buffer)
    {
        var count = _content.Read(buffer);
        _checksum.Append(buffer[..count]);
        _length += count;
        return _length <= entry.Length ? count : throw new InvalidDataException("It is longer than the zip says.");
    }

    /// <summary>Reads what is left. Damage can make a report look like any other file, so all are checked.</summary>
    public void Verify(CancellationToken ct)
    {
        Span<byte> buffer = stackalloc byte[16 << 10];
        while (Read(buffer) > 0)
        {
            ct.ThrowIfCancellationRequested();
        }

        if (_checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException("Its checksum does not match its content.");
        }
    }

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        base.Dispose(disposing);
    }

    // ZipArchive does not check its 64-bit sizes and offsets for a sign: it reads and seeks by them as they are.
    private static Stream Open(ZipArchiveEntry entry)
    {
        const string damage = "The zip's table of contents is wrong about it.";
        try
        {
            return entry.CompressedLength is >= 0 and < long.MaxValue / 2
                ? entry.Open()
                : throw new InvalidDataException(damage);
        }
        catch (IOException error)
        {
            throw new InvalidDataException(damage, error);
        }
    }
}
