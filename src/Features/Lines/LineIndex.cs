using System.Buffers.Binary;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Lines;

/// <summary>How many lines a text has, and where some of them begin: about one in each megabyte.</summary>
internal sealed record LineIndex
{
    private const int MarkBytes = 2 * sizeof(long);

    public required long Lines { get; init; }

    /// <summary>Each mark's line and offset, as little-endian numbers. This is stored.</summary>
    public required byte[] Marks { get; init; }

    /// <summary>The blob that holds the plain text, when the log's own is gzipped or in another encoding.</summary>
    public string? PlainHash { get; init; }

    /// <summary>Why the text ends early.</summary>
    public string? Damage { get; init; }

    public static byte[] Encode(List<LineMark> marks)
    {
        var bytes = new byte[marks.Count * MarkBytes];
        for (var index = 0; index < marks.Count; index++)
        {
            var entry = bytes.AsSpan(index * MarkBytes);
            BinaryPrimitives.WriteInt64LittleEndian(entry, marks[index].Line);
            BinaryPrimitives.WriteInt64LittleEndian(entry[sizeof(long)..], marks[index].Offset);
        }

        return bytes;
    }

    /// <summary>The last mark that is not past the line.</summary>
    public LineMark MarkFor(long line)
    {
        var found = new LineMark(1, 0);
        for (var entry = Marks.AsSpan(); !entry.IsEmpty; entry = entry[MarkBytes..])
        {
            var markedLine = BinaryPrimitives.ReadInt64LittleEndian(entry);
            if (markedLine > line)
            {
                break;
            }

            found = new LineMark(markedLine, BinaryPrimitives.ReadInt64LittleEndian(entry[sizeof(long)..]));
        }

        return found;
    }
}
