using System.Buffers.Binary;
using System.Text;

namespace Logherd.Formats.Text;

/// <summary>
/// Finds which of hundreds of keywords a line holds, in one pass over its bytes. <c>SearchValues</c> would need the
/// line as UTF-16, slows down past a few dozen strings, and does not say which one it found.
/// </summary>
internal sealed class KeywordSet
{
    /// <summary>Each keyword is filed under its rarest run of this many bytes, so none may be shorter.</summary>
    public const int GramBytes = 4;

    private const int GramsInWord = 5;
    private const int HashBits = 16;
    private const uint HashMultiplier = 0x9E3779B1;

    private readonly bool[] _isUsed = new bool[1 << HashBits];
    private readonly Dictionary<uint, List<Entry>> _entriesByGram = [];

    /// <param name="keywords">Each with a number to report it by. Many may share a number.</param>
    public KeywordSet(IEnumerable<(string Keyword, int Id)> keywords)
    {
        foreach (var (keyword, id) in keywords)
        {
            var bytes = Encoding.UTF8.GetBytes(keyword);
            ArgumentOutOfRangeException.ThrowIfLessThan(bytes.Length, GramBytes, keyword);
            var offset = Enumerable.Range(0, bytes.Length - GramBytes + 1).MinBy(start => Commonness(bytes, start));
            var gram = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(offset));
            _isUsed[Hash(gram)] = true;
            _entriesByGram.TryAdd(gram, []);
            _entriesByGram[gram].Add(new Entry(bytes, offset, id));
        }
    }

    /// <summary>Replaces the contents of <paramref name="ids"/> with the numbers of the keywords in the text.</summary>
    public void Find(ReadOnlySpan<byte> text, List<int> ids)
    {
        ids.Clear();
        var isUsed = _isUsed;
        var position = 0;

        // Eight bytes hold five grams, which are ruled out together.
        for (; position <= text.Length - sizeof(ulong); position += GramsInWord)
        {
            var word = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(position, sizeof(ulong)));
            if (isUsed[Hash((uint)word)] | isUsed[Hash((uint)(word >> 8))] | isUsed[Hash((uint)(word >> 16))]
                | isUsed[Hash((uint)(word >> 24))] | isUsed[Hash((uint)(word >> 32))])
            {
                FindAt(text, position, position + GramsInWord, ids);
            }
        }

        FindAt(text, position, text.Length - GramBytes + 1, ids);
    }

    private static uint Hash(uint gram) => (gram * HashMultiplier) >> (32 - HashBits);

    // A rough guess at how often logs hold these bytes.
    private static int Commonness(byte[] keyword, int start) => keyword[start..(start + GramBytes)].Sum(value =>
        (char)value switch
        {
            ' ' or 'e' or 't' or 's' or 'o' or 'i' or 'r' or 'n' or 'a' or 'l' or '/' => 5,
            (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-' or '.' or '_' or '=' => 4,
            (>= 'A' and <= 'Z') or ':' => 2,
            _ => 1,
        });

    private void FindAt(ReadOnlySpan<byte> text, int start, int end, List<int> ids)
    {
        for (var position = start; position < end; position++)
        {
            var gram = BinaryPrimitives.ReadUInt32LittleEndian(text[position..]);
            if (_isUsed[Hash(gram)])
            {
                Confirm(text, position, gram, ids);
            }
        }
    }

    private void Confirm(ReadOnlySpan<byte> text, int position, uint gram, List<int> ids)
    {
        if (!_entriesByGram.TryGetValue(gram, out var entries))
        {
            return;
        }

        foreach (var (keyword, offset, id) in entries)
        {
            if (position >= offset && text[(position - offset)..].StartsWith(keyword) && !ids.Contains(id))
            {
                ids.Add(id);
            }
        }
    }

    private readonly record struct Entry(byte[] Keyword, int GramOffset, int Id);
}
