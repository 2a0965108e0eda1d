using System.Text;

namespace Logherd.Formats.Input;

/// <summary>
/// A file's content: inflated, in UTF-8 and without a byte-order mark. Bytes that claim no encoding pass unchecked and
/// unchanged, so a binary file comes through as it is. The stream that it was opened on stays open.
/// </summary>
internal sealed class LogInput : ReadOnlyStream
{
    public const int HeadBytes = 64 << 10;

    private readonly List<Stream> _layers = [];
    private readonly long _maxBytes;
    private readonly CancellationToken _ct;
    private PeekStream _content;
    private Utf8OrLegacy? _textDecoding;

    private LogInput(Stream source, long maxBytes, CancellationToken ct)
    {
        _maxBytes = maxBytes;
        _ct = ct;
        _content = new PeekStream(source, maxBytes, ct);
        _layers.Add(_content);
    }

    /// <summary>The first <see cref="HeadBytes"/>, or all of a shorter file, until something has been read.</summary>
    public ReadOnlySpan<byte> Head => Peek(HeadBytes);

    /// <summary>Why the content ended early, as a sentence without its full stop. Final once all has been read.</summary>
    public string? Damage => _layers.OfType<GzipInput>().FirstOrDefault(gzip => gzip.Damage is not null)?.Damage;

    /// <summary>The reader from <see cref="OpenText"/> has met bytes that are not UTF-8.</summary>
    public bool SawLegacyBytes => _textDecoding is { WasUsed: true };

    public static LogInput Open(Stream source, long maxBytes, CancellationToken ct)
    {
        var input = new LogInput(source, maxBytes, ct);
        try
        {
            input.Inflate();
            input.Transcode();
            return input;
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>The next <paramref name="count"/> bytes, or all that are left. Valid until the next call.</summary>
    public ReadOnlySpan<byte> Peek(int count) => _content.Peek(count);

    /// <summary>Uses up bytes that were peeked at, such as a banner before a document.</summary>
    public void Skip(int count) => _content.Skip(count);

    public override int Read(Span<byte> buffer) => _content.Read(buffer);

    /// <summary>The rest as characters. Bytes that are not UTF-8 are read as Windows-1252.</summary>
    public TextReader OpenText()
    {
        _textDecoding ??= new Utf8OrLegacy();
        return new StreamReader(this, _textDecoding.Encoding, false, 16 << 10, leaveOpen: true);
    }

    protected override void Dispose(bool disposing)
    {
        _content.Dispose();
        _layers.ForEach(layer => layer.Dispose());
        base.Dispose(disposing);
    }

    private void Inflate()
    {
        for (var depth = 0; Peek(GzipInput.Magic.Length).SequenceEqual(GzipInput.Magic); depth++)
        {
            if (depth == Limits.GzipLayers)
            {
                throw new LogRefusedException($"The file is gzipped more than {Limits.GzipLayers} times over.");
            }

            AddLayer(new GzipInput(_content));
        }
    }

    private void Transcode()
    {
        if (WideEncodings.Detect(Peek(WideEncodings.SampleBytes)) is { } encoding)
        {
            AddLayer(Encoding.CreateTranscodingStream(_content, encoding, Encoding.UTF8, leaveOpen: true));
        }

        // A file that went through two tools may have got a mark from each.
        var mark = Encoding.UTF8.Preamble;
        while (Peek(mark.Length).SequenceEqual(mark))
        {
            Skip(mark.Length);
        }
    }

    private void AddLayer(Stream layer)
    {
        _content = new PeekStream(layer, _maxBytes, _ct);
        _layers.Add(layer);
        _layers.Add(_content);
    }
}
