using System.Buffers;
using Microsoft.AspNetCore.Connections;

namespace Logherd.Server.Hosting;

/// <summary>
/// Kestrel reads a socket one buffer at a time, and its own buffers hold 4 KiB. With bodies as large as logs, the
/// system calls then cost more than hashing does.
/// </summary>
internal sealed class SocketBuffers : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    private const int Size = 32 << 10;

    public override int MaxBufferSize => Shared.MaxBufferSize;

    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(Math.Max(minBufferSize, Size));

    protected override void Dispose(bool disposing)
    {
    }
}
