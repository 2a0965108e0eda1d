using Logherd.Formats.Input;

namespace Logherd.Ingest.Fetching;

/// <summary>Cancels a read that brings nothing for too long. HttpClient's own timeout ends with the headers.</summary>
internal sealed class IdleTimeoutStream(Stream inner, TimeSpan idleTimeout) : ReadOnlyStream
{
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        using var idle = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        idle.CancelAfter(idleTimeout);
        return await inner.ReadAsync(buffer, idle.Token);
    }

    public override int Read(Span<byte> buffer) => throw new NotSupportedException();
}
