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
    private bool _isUtf8;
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

    /// <summary>
    /// Why the content ended early, as a sentence without its full stop. Final once all has been read.
    /// </summary>
    public string? Damage => _layers.OfType<GzipInput>().FirstOrDefault(gzip => gzip.Damage is not null)?.Damage;

    /// <summary>The reader from <see cref="OpenText"/> has met bytes that are not UTF-8.</summary>
    public bool SawLegacyBytes => _textDecoding is { WasUsed: true };

    /// <summary>No wrapping was taken off: these are the bytes of the source.</summary>
    public bool IsUnchanged => _layers.Count == 1 && !_isUtf8;

    /// <summary>How much has been read or peeked at so far, at the layer where it is largest.</summary>
    public long BytesRead => _layers.OfType<PeekStream>().Max(layer => layer.BytesRead);

    public static LogInput Open(Stream source, long maxBytes, CancellationToken ct)
    {
        var input = new LogInput(source, maxBytes, ct);
        try
        {
            while (input.TryUnwrap())
            {
            }

            return input;
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    public static async Task<LogInput> OpenAsync(Stream source, long maxBytes, CancellationToken ct)
    {
        var input = new LogInput(source, maxBytes, ct);
        try
        {
            do
            {
                await input._content.FillAsync(WideEncodings.SampleBytes).ConfigureAwait(false);
            }
            while (input.TryUnwrap());

            return input;
        }
        catch
        {
            await input.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>The next <paramref name="count"/> bytes, or all that are left. Valid until the next call.</summary>
    public ReadOnlySpan<byte> Peek(int count) => _content.Peek(count);

    /// <summary>Reads ahead, so that peeking at up to <paramref name="count"/> bytes will not block.</summary>
    public ValueTask FillAsync(int count) => _content.FillAsync(count);

    /// <summary>Uses up bytes that were peeked at, such as a banner before a document.</summary>
    public void Skip(int count) => _content.Skip(count);

    public override int Read(Span<byte> buffer) => _content.Read(buffer);

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _content.ReadAsync(buffer, cancellationToken);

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

    /// <summary>Takes off one wrapping: gzip, a wide encoding or a byte-order mark. False when none is left.</summary>
    private bool TryUnwrap()
    {
        var sample = Peek(WideEncodings.SampleBytes);
        if (sample.StartsWith(Encoding.UTF8.Preamble))
        {
            // There may be another: a file that went through two tools can have one from each.
            _isUtf8 = true;
            Skip(Encoding.UTF8.Preamble.Length);
            return true;
        }

        if (!_isUtf8 && sample.StartsWith(GzipInput.Magic))
        {
            if (_layers.OfType<GzipInput>().Count() == Limits.GzipLayers)
            {
                throw new LogRefusedException($"The file is gzipped more than {Limits.GzipLayers} times over.");
            }

            AddLayer(new GzipInput(_content));
            return true;
        }

        // A zip that stores a file in UTF-16 looks much like one.
        if (!_isUtf8 && !sample.StartsWith("PK\u0003\u0004"u8) && WideEncodings.Detect(sample) is { } encoding)
        {
            _isUtf8 = true;
            AddLayer(Encoding.CreateTranscodingStream(_content, encoding, Encoding.UTF8, leaveOpen: true));
            return true;
        }

        return false;
    }

    private void AddLayer(Stream layer)
    {
        _content = new PeekStream(layer, _maxBytes, _ct);
        _layers.Add(layer);
        _layers.Add(_content);
    }
}
