using Logherd.Blobs;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;

namespace Logherd.Server.Tests;

public class BlobCheckTests
{
    [Theory]
    [InlineData(0, null)]
    [InlineData(-1, "has a damaged seek table")]
    [InlineData(-9, "has a damaged seek table")]
    [InlineData(1, "has a damaged seek table")]
    public async Task AnObjectMustEndWhereItsSeekTableDoes(int addedBytes, string? damage)
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var objects = new DiskObjectStore(Path.Combine(storage.Folder, "blobs"));
        var spool = new BlobSpool(new BlobOptions { SpoolFolder = storage.Folder, MaxBytes = 1 << 20, FileTypes = [] });
        using var staged = await spool.StageAsync(new MemoryStream(new byte[10_000]), default);
        await using (var file = File.OpenWrite(staged.Path))
        {
            file.SetLength(file.Length + addedBytes);
        }

        await objects.PutAsync(staged.Blob.ObjectKey, staged.Path, default);

        Assert.Equal(damage, await BlobCheck.FindDamageAsync(objects, staged.Blob, default));
    }
}
