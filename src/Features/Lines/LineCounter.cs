using Logherd.Ingest.Logs;

namespace Logherd.Features.Lines;

/// <summary>Makes a <see cref="LineIndex"/> from a text that arrives in pieces of any size.</summary>
/// <param name="spacing">It marks the first line that begins at or after each multiple of this.</param>
internal sealed class LineCounter(int spacing)
{
    private const byte LineFeed = (byte)'\n';
    private const byte Return = (byte)'\r';

    private readonly List<LineMark> _marks = [];
    private long _nextMarkAt = spacing;
    private long _size;
    private long _breaks;
    private byte _lastByte = LineFeed;

    public void Add(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty)
        {
            var isInsideBreak = _lastByte == Return && text[0] == LineFeed;
            if (_size >= _nextMarkAt && _lastByte is LineFeed or Return && !isInsideBreak)
            {
                _marks.Add(new LineMark(_breaks + 1, _size));
                _nextMarkAt = ((_size / spacing) + 1) * spacing;
            }

            var piece = text[..LengthToNextStop(text)];
            _breaks += Formats.Input.Lines.CountBreaks(piece) - (isInsideBreak ? 1 : 0);
            _size += piece.Length;
            _lastByte = piece[^1];
            text = text[piece.Length..];
        }
    }

    public LineIndex Finish() => new()
    {
        Lines = _lastByte is LineFeed or Return ? _breaks : _breaks + 1,
        Marks = LineIndex.Encode(_marks),
    };

    private int LengthToNextStop(ReadOnlySpan<byte> text)
    {
        if (_size < _nextMarkAt)
        {
            return (int)Math.Min(text.Length, _nextMarkAt - _size);
        }

        var end = text.IndexOfAny(LineFeed, Return);
        return end < 0 ? text.Length : end + 1;
    }
}
