using System.Runtime.CompilerServices;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>
/// Passes over the bulk of a raw log: chatter and passing subtests, which repeat an earlier line but for a time and a
/// few texts. A line is skipped only if it equals a remembered one byte for byte outside those values, and they are
/// well formed, so it is known to be valid JSON that means the same.
/// </summary>
internal sealed class RoutineRecords
{
    // A few, because the threads of a parallel run take turns.
    private readonly Pattern[] _patterns = [new(), new(), new(), new()];

    /// <summary>The number of subtests that were skipped.</summary>
    public long Subtests { get; private set; }

    /// <summary>Remembers a record whose meaning does not depend on its time, texts or test.</summary>
    public void Learn(JsonFields record, bool isSubtest)
    {
        MoveToFront(_patterns.Length - 1);
        _patterns[0].Learn(record, isSubtest);
    }

    /// <summary>Removes the routine lines at the start of <paramref name="lines"/>, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Skip(ref ReadOnlySpan<byte> lines)
    {
        var rest = lines;
        var skipped = 0;
        var index = 0;
        while (index < _patterns.Length)
        {
            var pattern = _patterns[index];
            var length = pattern.Match(rest);
            if (length == 0)
            {
                index++;
                continue;
            }

            if (index > 0)
            {
                MoveToFront(index);
            }

            Subtests += pattern.IsSubtest ? 1 : 0;
            rest = rest[length..];
            skipped++;
            index = 0;
        }

        lines = rest;
        return skipped;
    }

    private void MoveToFront(int index)
    {
        var pattern = _patterns[index];
        Array.Copy(_patterns, 0, _patterns, 1, index);
        _patterns[0] = pattern;
    }

    /// <summary>A record as fixed stretches of bytes, with a value that may vary between each two.</summary>
    private sealed class Pattern
    {
        private const int MaxStretches = 8;

        private readonly byte[] _fixedBytes = new byte[1024];
        private readonly int[] _stretchEnds = new int[MaxStretches];
        private int _stretches;

        public bool IsSubtest { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Learn(JsonFields record, bool isSubtest)
        {
            IsSubtest = isSubtest;
            _stretches = 0;
            var fits = true;
            var stretchStart = 0;
            foreach (var member in record.Members)
            {
                var isStringOrNumber = JsonScanner.OpensStringOrNumber(record.Raw[member.ValueStart]);
                if (isStringOrNumber && Varies(record.Raw.Slice(member.NameStart, member.NameLength)))
                {
                    fits &= TryAddStretch(record.Raw[stretchStart..member.ValueStart]);
                    stretchStart = member.ValueStart + member.ValueLength;
                }
            }

            fits &= TryAddStretch(record.Raw[stretchStart..]);
            _stretches = fits ? _stretches : 0;
        }

        /// <summary>The length of the first line with its terminator, or 0 if it does not fit the pattern.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Match(ReadOnlySpan<byte> lines)
        {
            var at = 0;
            var stretchStart = 0;
            foreach (var stretchEnd in _stretchEnds.AsSpan(0, _stretches))
            {
                at = stretchStart == 0 ? 0 : JsonScanner.SkipStringOrNumber(lines, at);
                var stretch = _fixedBytes.AsSpan(stretchStart, stretchEnd - stretchStart);
                if (at < 0 || !lines[at..].StartsWith(stretch))
                {
                    return 0;
                }

                at += stretch.Length;
                stretchStart = stretchEnd;
            }

            var lineFeed = JsonScanner.At(lines, at) == '\r' ? at + 1 : at;
            return at > 0 && JsonScanner.At(lines, lineFeed) == '\n' ? lineFeed + 1 : 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static bool Varies(ReadOnlySpan<byte> name) =>
            name.SequenceEqual("time"u8) || name.SequenceEqual("message"u8) || name.SequenceEqual("data"u8)
            || name.SequenceEqual("test"u8) || name.SequenceEqual("subtest"u8) || name.SequenceEqual("serial"u8);

        private bool TryAddStretch(ReadOnlySpan<byte> stretch)
        {
            var start = _stretches == 0 ? 0 : _stretchEnds[_stretches - 1];
            if (_stretches == MaxStretches || !stretch.TryCopyTo(_fixedBytes.AsSpan(start)))
            {
                return false;
            }

            _stretchEnds[_stretches++] = start + stretch.Length;
            return true;
        }
    }
}
