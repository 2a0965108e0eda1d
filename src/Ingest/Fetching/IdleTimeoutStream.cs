using Logherd.Formats.Input;

namespace Logherd.Ingest.Fetching;

/// <summary>Cancels a read that brings nothing for too long. HttpClient's own timeout ends with the headers.</summary>
internal sealed class WatchedStream(Stream inner, TimeSpan maxSilence) : ReadOnlyStream
{
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        silence.CancelAfter(maxSilence);
        return await inner.ReadAsync(buffer, silence.Token);
    }

    public override int Read(Span<byte> buffer) => throw new NotSupportedException();
}
