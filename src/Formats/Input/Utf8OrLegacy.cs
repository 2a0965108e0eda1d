using System.Text;

namespace Logherd.Formats.Input;

/// <summary>
/// Decodes UTF-8, and each byte that is not UTF-8 as Windows-1252. It goes byte by byte because one log often mixes the
/// output of tools that disagree.
/// </summary>
internal sealed class Utf8OrLegacy : DecoderFallback
{
    public const string Warning = "Some bytes are not UTF-8; they were read as Windows-1252.";

    private static readonly string Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!
        .GetString([.. Enumerable.Range(0, 256).Select(value => (byte)value)]);

    public Utf8OrLegacy()
    {
        Encoding = (Encoding)new UTF8Encoding(encoderShouldEmitUTF8Identifier: false).Clone();
        Encoding.DecoderFallback = this;
    }

    public Encoding Encoding { get; }

    public bool WasUsed { get; private set; }

    public override int MaxCharCount => 1;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement(this);

    private sealed class Replacement(Utf8OrLegacy owner) : DecoderFallbackBuffer
    {
        private byte[] _bytes = [];
        private int _next;

        public override int Remaining => _bytes.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.WasUsed = true;
            _bytes = bytesUnknown;
            _next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? Windows1252[_bytes[_next++]] : '\0';

        public override bool MovePrevious()
        {
            if (_next == 0)
            {
                return false;
            }

            _next--;
            return true;
        }
    }
}
