using Logherd.Blobs;
using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace Logherd.Server.Tests;

public class SpoolSweeperTests
{
    [Fact]
    public async Task TheSpoolIsSweptAgainAndAgainOfWhatWasLeftOverADayAgo()
    {
        using var workspace = new Workspace();
        var spool = new BlobSpool(new BlobOptions { SpoolFolder = workspace.Folder, MaxBytes = 1, FileTypes = [] });
        using var sweeper = new SpoolSweeper(spool, NullLogger<SpoolSweeper>.Instance) { Interval = TimeSpan.FromMilliseconds(10) };
        var slowUpload = Leave("slow", hoursAgo: 23);
        await sweeper.StartedAsync(default);

        foreach (var name in new[] { "first", "second" })
        {
            var abandoned = Leave(name, hoursAgo: 25);
            await Eventually.HoldsAsync(() => !File.Exists(abandoned));
        }

        await sweeper.StopAsync(default);
        Assert.True(File.Exists(slowUpload));

        string Leave(string name, int hoursAgo)
        {
            var path = workspace.Write(name, "half a file");
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(-hoursAgo));
            return path;
        }
    }
}
