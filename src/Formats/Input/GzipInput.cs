using System.IO.Compression;

namespace Logherd.Formats.Input;

/// <summary>
/// Inflates gzip. Where the data is cut off or corrupt it ends early, and says so in <see cref="Damage"/>.
/// </summary>
internal sealed class GzipInput : ReadOnlyStream
{
    private const string CutOff = "The gzip data is cut off";
    private const string Corrupt = "The gzip data is corrupt";

    // What was inflated by the read that meets corrupt data is lost, so reads are kept small.
    private const int MaxReadBytes = 32 << 10;

    private readonly ProbedSource _source;
    private readonly GZipStream _gzip;
    private bool _ended;

    public GzipInput(Stream compressed)
    {
        _source = new ProbedSource(compressed);
        _gzip = new GZipStream(_source, CompressionMode.Decompress);
    }

    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B];

    /// <summary>What is wrong with the data, as a sentence without its full stop; null so far as it is sound.</summary>
    public string? Damage { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        if (_ended || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            return Accept(_gzip.Read(buffer[..Math.Min(buffer.Length, MaxReadBytes)]));
        }
        catch (InvalidDataException) when (!_source.IsReading)
        {
            return Reject();
        }
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_ended || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            var space = buffer[..Math.Min(buffer.Length, MaxReadBytes)];
            return Accept(await _gzip.ReadAsync(space, cancellationToken).ConfigureAwait(false));
        }
        catch (InvalidDataException) when (!_source.IsReading)
        {
            return Reject();
        }
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        _source.Dispose();
        base.Dispose(disposing);
    }

    private int Accept(int count)
    {
        var probeWasTaken = _source.ReadsPastEnd > 1 || (_source.ReadsPastEnd == 1 && count > 0);
        if (probeWasTaken)
        {
            return End(CutOff);
        }

        return count == 0 ? End(null) : count;
    }

    private int Reject() => End(_source.ReadsPastEnd > 0 ? CutOff : Corrupt);

    private int End(string? damage)
    {
        _ended = true;
        Damage = damage;
        return 0;
    }

    /// <summary>
    /// Adds one zero byte after the end. <see cref="GZipStream"/> reports a cut-off stream only under a process-wide
    /// switch, which a library cannot count on. But after a whole member it leaves a stray byte alone and stops, while
    /// in the middle of one it takes the byte and then gives output, fails or asks for more.
    /// </summary>
    private sealed class ProbedSource(Stream source) : ReadOnlyStream
    {
        public int ReadsPastEnd { get; private set; }

        /// <summary>Stays set when the source throws: its failure says nothing about the gzip data.</summary>
        public bool IsReading { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            IsReading = true;
            return AddProbe(ReadsPastEnd == 0 ? source.Read(buffer) : 0, buffer);
        }

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken)
        {
            IsReading = true;
            var count = ReadsPastEnd == 0 ? await source.ReadAsync(buffer, cancellationToken).ConfigureAwait(false) : 0;
            return AddProbe(count, buffer.Span);
        }

        private int AddProbe(int count, Span<byte> buffer)
        {
            IsReading = false;
            if (count > 0 || ++ReadsPastEnd > 1)
            {
                return count;
            }

            buffer[0] = 0;
            return 1;
        }
    }
}
