using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Logherd.Formats.Text;

/// <summary>
/// Finds the first of a few dozen texts in bytes, 32 places at a time. This is the "Teddy" search: the texts are dealt
/// into eight buckets, and tables say for each half of a byte which buckets allow it as their first, second, third or
/// fourth byte. <c>SearchValues</c> does the same, but only on UTF-16 and with three bytes, at a third of the speed.
/// </summary>
internal sealed class FragmentSearch
{
    private const int Buckets = 8;
    private const int FingerprintBytes = 4;

    private readonly byte[][][] _buckets;
    private readonly Tables[] _tables;

    /// <param name="fragments">Each of four bytes or more.</param>
    public FragmentSearch(params string[] fragments)
    {
        // Texts that start alike share a bucket at little cost.
        var sorted = fragments.Order(StringComparer.Ordinal).Select(Encoding.UTF8.GetBytes);
        _buckets = [.. sorted.Chunk((fragments.Length + Buckets - 1) / Buckets)];
        var places = Enumerable.Range(0, FingerprintBytes);
        _tables = [.. places.Select(place => new Tables(Table(place, 0), Table(place, 4)))];
    }

    /// <summary>Where the first fragment starts, or -1.</summary>
    public int IndexIn(ReadOnlySpan<byte> text)
    {
        var (first, second, third, fourth) = (_tables[0], _tables[1], _tables[2], _tables[3]);
        var position = 0;
        for (; position <= text.Length - Vector256<byte>.Count - FingerprintBytes; position += Vector256<byte>.Count)
        {
            var window = text.Slice(position, Vector256<byte>.Count + FingerprintBytes);
            var buckets = first.Allow(window) & second.Allow(window[1..])
                & third.Allow(window[2..]) & fourth.Allow(window[3..]);
            if (buckets != Vector256<byte>.Zero && Confirm(text[position..], buckets) is >= 0 and var place)
            {
                return position + place;
            }
        }

        for (; position < text.Length; position++)
        {
            if (StartsWithAny(text[position..], (1 << _buckets.Length) - 1))
            {
                return position;
            }
        }

        return -1;
    }

    private Vector256<byte> Table(int place, int shift)
    {
        var table = new byte[Vector128<byte>.Count];
        for (var bucket = 0; bucket < _buckets.Length; bucket++)
        {
            foreach (var fragment in _buckets[bucket])
            {
                table[(fragment[place] >> shift) & 0xF] |= (byte)(1 << bucket);
            }
        }

        return Vector256.Create(Vector128.Create(table));
    }

    private int Confirm(ReadOnlySpan<byte> text, Vector256<byte> buckets)
    {
        var places = ~Vector256.Equals(buckets, Vector256<byte>.Zero).ExtractMostSignificantBits();
        for (; places != 0; places &= places - 1)
        {
            var place = BitOperations.TrailingZeroCount(places);
            if (StartsWithAny(text[place..], buckets[place]))
            {
                return place;
            }
        }

        return -1;
    }

    private bool StartsWithAny(ReadOnlySpan<byte> text, int buckets)
    {
        for (; buckets != 0; buckets &= buckets - 1)
        {
            foreach (var fragment in _buckets[BitOperations.TrailingZeroCount(buckets)])
            {
                if (text[0] == fragment[0] && text.StartsWith(fragment))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private readonly record struct Tables(Vector256<byte> ByLowHalf, Vector256<byte> ByHighHalf)
    {
        /// <summary>For each of the next 32 bytes, a bit for each bucket that allows it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<byte> Allow(ReadOnlySpan<byte> text)
        {
            var bytes = Vector256.Create(text);
            return Look(ByLowHalf, bytes & Vector256.Create((byte)0xF)) & Look(ByHighHalf, bytes >>> 4);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<byte> Look(Vector256<byte> table, Vector256<byte> indexes) => Avx2.IsSupported
            ? Avx2.Shuffle(table, indexes)
            : Vector256.Create(
                Vector128.ShuffleNative(table.GetLower(), indexes.GetLower()),
                Vector128.ShuffleNative(table.GetLower(), indexes.GetUpper()));
    }
}
