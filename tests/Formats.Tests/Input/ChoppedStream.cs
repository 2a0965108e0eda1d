using Logherd.Formats.Input;

namespace Logherd.Formats.Tests.Input;

/// <summary>Gives its bytes in pieces of random size, as a network does, and cannot seek.</summary>
internal sealed class ChoppedStream(byte[] bytes, int maxPiece, int seed = 1) : ReadOnlyStream
{
    private readonly Random _random = new(seed);
    private int _position;

    /// <summary>Refuses to block, as the body of a web request does.</summary>
    public bool IsAsyncOnly { get; init; }

    public override int Read(Span<byte> buffer) =>
        IsAsyncOnly ? throw new InvalidOperationException("A read would block.") : TakePiece(buffer);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await Task.Yield();
        return TakePiece(buffer.Span);
    }

    private int TakePiece(Span<byte> buffer)
    {
        var count = Math.Min(_random.Next(maxPiece) + 1, Math.Min(buffer.Length, bytes.Length - _position));
        bytes.AsSpan(_position, count).CopyTo(buffer);
        _position += count;
        return count;
    }
}
