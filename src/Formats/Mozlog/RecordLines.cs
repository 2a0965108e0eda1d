using System.Runtime.CompilerServices;
using System.Text;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

internal enum LineKind
{
    /// <summary>An object with an action.</summary>
    Record,

    /// <summary>A blank line, an object without an action, or text before the first record.</summary>
    Filler,

    /// <summary>Not a JSON object, where one should be.</summary>
    Bad,
}

/// <summary>Sorts the lines of a structured log, one after another, and counts them.</summary>
internal sealed class RecordLines
{
    private readonly JsonMembers _members = new();
    private bool _hasSeenRecord;

    /// <summary>The number of the line last read, counting from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Counts lines that the caller has dealt with itself.</summary>
    public void Skip(int lines) => Number += lines;

    /// <summary>Reads the next line. A record's fields are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LineKind Read(ReadOnlySpan<byte> line, out JsonFields record, out ReadOnlySpan<byte> action)
    {
        Number++;
        action = default;
        if (!line.StartsWith((byte)'{') || !line.EndsWith((byte)'}'))
        {
            line = Trim(line);
        }

        if (!_members.TryRead(line, out record))
        {
            var isFiller = line.IsEmpty || (!_hasSeenRecord && line[0] != '{');
            return isFiller ? LineKind.Filler : LineKind.Bad;
        }

        action = record["action"u8].Content;
        _hasSeenRecord |= !action.IsEmpty;
        return action.IsEmpty ? LineKind.Filler : LineKind.Record;
    }

    // Files that were joined have a byte-order mark at each seam, and a crash can leave a run of NULs.
    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> line)
    {
        var mark = Encoding.UTF8.Preamble;
        return (line.StartsWith(mark) ? line[mark.Length..] : line).Trim(" \t\0\x1A"u8);
    }
}
