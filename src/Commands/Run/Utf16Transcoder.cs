using System.Text;

namespace Logherd.Commands.Run;

/// <summary>
/// Some Windows programs write UTF-16. A log's lines are marked and mixed as UTF-8, so a stream that begins with the
/// byte-order mark of UTF-16 is recorded as UTF-8. Any other is recorded as it is.
/// </summary>
internal sealed class Utf16Transcoder
{
    private bool _hasBegun;
    private Decoder? _decoder;

    public ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> data)
    {
        if (!_hasBegun)
        {
            _hasBegun = true;
            _decoder = data.Span switch
            {
                [0xFF, 0xFE, ..] => Encoding.Unicode.GetDecoder(),
                [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetDecoder(),
                _ => null,
            };
            data = _decoder is null ? data : data[2..];
        }

        if (_decoder is null)
        {
            return data;
        }

        var text = new char[Encoding.Unicode.GetMaxCharCount(data.Length)];
        return Encoding.UTF8.GetBytes(text, 0, _decoder.GetChars(data.Span, text, flush: false));
    }
}
