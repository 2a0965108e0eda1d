using Logherd.Blobs.Storage;

namespace Logherd.Blobs.Routes;

/// <summary>What every route that takes a file needs.</summary>
internal sealed record BlobServices(BlobSpool Spool, BlobStore Blobs, BlobOptions Options, PublicAddress Address);
