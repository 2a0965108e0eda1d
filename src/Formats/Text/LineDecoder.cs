using System.Buffers;
using System.Text.Unicode;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Decodes a line for a regular expression to look at, into a buffer that is used again.</summary>
internal sealed class LineDecoder
{
    private char[] _buffer = new char[LineCleaner.MaxCodePoints];

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<char> Decode(ReadOnlySpan<byte> text)
    {
        if (_buffer.Length < text.Length)
        {
            _buffer = new char[text.Length];
        }

        var status = Utf8.ToUtf16(text, _buffer, out _, out var length, replaceInvalidSequences: false);
        return status == OperationStatus.Done ? _buffer.AsSpan(0, length) : KeptText.Decode(text, log: null);
    }
}
