using Amazon.S3.Model;
using Logherd.Blobs.Garbage;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;
using Logherd.Features.Retention;
using Logherd.Http;
using Logherd.Store;
using Logherd.Store.Databases;
using static Logherd.Server.Tests.MaintenanceSteps;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BlobCollectionTests
{
    private const string Other = "/api/v1/projects/other";

    [Theory]
    [BothSizes]
    public async Task ABlobStaysWhileAnythingStillNeedsIt(Size size)
    {
        var clock = NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var (shared, linked, listed) = (Text("shared"), Text("linked"), Text("listed"));
        var (asked, resent, unused) = (Text("asked"), Text("resent"), Text("unused"));
        var zipped = Samples.Gzip(
            Samples.Utf8(string.Concat(Enumerable.Range(0, 150_000).Select(line => $"line {line}\n"))));
        byte[] twin = [.. zipped[..4], 1, .. zipped[5..]];
        byte[][] all = [shared, linked, listed, asked, resent, unused, zipped];
        await server.SendJobAsync(
            1, await server.UploadAsync([.. all.Select((content, index) => ($"{index}.log", content))]));
        var zippedLog = Assert.Single(await server.ColumnAsync($"{P}/logs?name=6.log", "id"));
        (await server.GetAsync($"{P}/logs/{zippedLog}/lines?from=140000")).Expect(200);
        await server.PutBlobAsync(shared, project: "other");
        await server.PutBlobAsync(twin, project: "other");
        var links = Samples.Utf8(
            JsonSerializer.Serialize(new Dictionary<string, string> { ["a.png"] = server.Url + BlobPath(linked) }));
        await server.SendJobAsync(1, await server.PutBlobAsync(links, project: "other"), Other);
        await server.SetRetentionAsync(new { logs = new { days = 1 } });

        clock.Now += TimeSpan.FromDays(2);
        await server.PutBlobAsync(resent);
        (await server.PostAsync($"{P}/manifests", new { files = new { kept = Samples.Sha512(listed) } })).Expect(200);
        await server.ExecuteAsync(
            "UPDATE uploads SET uploaded_at = 0 WHERE hash = @hash", new { hash = Samples.Sha512(listed) });
        clock.Now += TimeSpan.FromDays(2);
        (await server.SendAsync(HttpMethod.Head, BlobPath(asked))).Expect(200);
        (await server.SendAsync(HttpMethod.Head, BlobPath(unused), token: NoToken)).Expect(200);
        var objects = await server.Storage.CountObjectsAsync();
        await server.RunRetentionAsync();

        await Assert.AllAsync([linked, listed, asked, resent], content => AssertStoredAsync(server, content));
        await Assert.AllAsync([shared, twin], content => AssertStoredAsync(server, content, Other));
        await Assert.AllAsync(
            [shared, unused, zipped], async content => (await server.GetAsync(BlobPath(content))).Expect(410));

        // Only the unused file and the plain copy of the gzip had an object to themselves.
        Assert.Equal(objects - 2, await server.Storage.CountObjectsAsync());
        Assert.Empty(await server.Storage.VerifyAsync());
    }

    [Theory]
    [BothSizes]
    public async Task ContentThatIsCollectedDuringItsUploadIsNotLost(Size size)
    {
        var clock = NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var (blobs, objects) = (server.Service<BlobStore>(), server.Service<IObjectStore>());
        await server.SetRetentionAsync(new { logs = new { days = 1 }, grace_hours = 0 });

        // The collector runs after the upload has found equal content, and before it records its blob.
        var first = Text("found, then collected");
        await server.PutBlobAsync(first);
        using var staged = await server.Service<BlobSpool>().StageAsync(new MemoryStream(first), default);
        Task? upload = null;
        await server.Database.WriteAsync(CollectDuringUploadAsync, default);
        await server.Service<ObjectCollector>().DeleteDroppedAsync(default);
        await upload!;
        (await server.GetAsync(BlobPath(first))).Expect(404);
        await AssertStoredAsync(server, first, Other);

        // The store carries out the deletion late, when the content has been sent again.
        await objects.DeleteAsync([staged.Blob.ObjectKey], default);
        await AssertStoredAsync(server, first, Other);
        Assert.Empty(await server.Storage.VerifyAsync());

        async Task CollectDuringUploadAsync(Session session)
        {
            const string waiting =
                "SELECT COUNT(*) FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))";
            await session.ExecuteAsync("DELETE FROM uploads");
            await DroppedObjects.RemoveUnusedBlobsAsync(session, [staged.Blob.Hash]);

            // SQLite's reads do not yield, so there the call returns only when the upload waits for its turn to write.
            upload = blobs.SaveAsync("other", staged, name: null, isGzipEncoded: false, default);
            await Eventually.HoldsAsync(
                async () => size == Size.Embedded || await session.FindAsync<long>(waiting) > 0);
        }
    }

    [Theory]
    [BothSizes]
    public async Task ABlobThatWasFoundBeforeItExpiredCanNoLongerBeUsed(Size size)
    {
        var clock = NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var blobs = server.Service<BlobStore>();
        await server.SetRetentionAsync(new { logs = new { days = 1 }, grace_hours = 0 });

        // A worker has found the blob in another project, and a reader has found it here.
        var second = Text("named, then collected");
        await server.ReportAsync(second, "revision=b&job=unit&pushed_at=1");
        var app = await server.Database.ReadAsync(session => Project.FindAsync(session, "app"), default);
        var found = (await blobs.FindAsync(app!.Id, Samples.Sha512(second), default))!;
        await server.RunRetentionAsync();

        await Assert.ThrowsAsync<OutageException>(
            () => server.Database.WriteAsync(session => BlobStore.RecordAsync(session, app, found, null, false), default));
        await Assert.ThrowsAsync<ExpiredException>(() => blobs.Open(found, default).CopyToAsync(Stream.Null));
        Assert.Empty(await server.Storage.VerifyAsync());
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task LogsThatExpireWhileTheyAreSentAgainAreNotLost(Size size)
    {
        var clock = NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await server.SetRetentionAsync(new { logs = new { days = 1 }, grace_hours = 0 });

        for (var round = 0; round < 12; round++)
        {
            await RaceAsync(server, round);
        }

        Assert.Empty(await server.Storage.VerifyAsync());
    }

    [Theory]
    [BothSizes]
    public async Task WhatACrashLeftIsSweptAfterADayUnlessTheStoreIsShared(Size size)
    {
        var clock = NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var (retentionWorker, objects) = (server.Service<RetentionWorker>(), server.Service<IObjectStore>());
        await server.ExecuteAsync("UPDATE installation SET created_at = 0");
        await server.PutBlobAsync(Text("recorded"));
        await PutAsync(Samples.Sha512(Text("orphan")));
        await PutAsync("notes-of-the-operator");
        using var s3 = size == Size.Scaled ? S3ObjectStore.CreateClient(TestServices.Bucket(server.Storage.Name)) : null;
        await (s3?.InitiateMultipartUploadAsync(server.Storage.Name, S3ObjectStore.KeyPrefix + "cut-off") ?? Task.CompletedTask);

        Assert.Equal((3, s3 is null ? 0 : 1), await SweepAfterAsync(hours: 1));
        await PutAsync($"{ObjectCollector.OwnerPrefix}another");
        Assert.Equal((4, s3 is null ? 0 : 1), await SweepAfterAsync(hours: 25));
        Assert.Contains("owner-another", await server.Service<ObjectCollector>().DeleteDroppedAsync(default));

        await objects.DeleteAsync([$"{ObjectCollector.OwnerPrefix}another"], default);
        await server.ExecuteAsync(
            "UPDATE installation SET created_at = @later", new { later = clock.Now.ToUnixTimeMilliseconds() });
        Assert.Equal((3, 0), await SweepAfterAsync(hours: 13));
        await server.ExecuteAsync("UPDATE installation SET created_at = 0");
        Assert.Equal((2, 0), await SweepAfterAsync(hours: 13));
        await AssertStoredAsync(server, Text("recorded"));
        await SweepAfterAsync(hours: 25);
        Assert.Equal(0, await server.CountRowsAsync("dropped_objects"));

        async Task PutAsync(string key)
        {
            using var staged = await server.Service<BlobSpool>().StageAsync(new MemoryStream(Text(key)), default);
            await objects.PutAsync(key, staged.Path, default);
        }

        async Task<(int Objects, int Unfinished)> SweepAfterAsync(int hours)
        {
            clock.Now += TimeSpan.FromHours(hours);
            await retentionWorker.SweepIfDueAsync(default);
            var request = new ListMultipartUploadsRequest { BucketName = server.Storage.Name };
            var unfinished = s3 is null ? null : (await s3.ListMultipartUploadsAsync(request)).MultipartUploads;
            return (await server.Storage.CountObjectsAsync(), unfinished?.Count ?? 0);
        }
    }

    private static byte[] Text(string words) => Samples.Utf8($"{words}\n");

    private static async Task AssertStoredAsync(TestServer server, byte[] content, string project = P) =>
        Assert.Equal(content, (await server.GetAsync(BlobPath(content, project))).Expect(200).Body);

    /// <summary>Logs expire while each is sent again: to a new push, as a bare file, or to another project.</summary>
    private static async Task RaceAsync(TestServer server, int round)
    {
        var random = new Random(round);
        var logs = Enumerable.Range(0, 3).Select(number => Text($"round {round}, log {number}")).ToArray();
        await Task.WhenAll(logs.Select(log => server.ReportAsync(log, $"revision=old-{round}&job=unit&pushed_at=1")));
        ((TestClock)server.Database.Clock).Now += TimeSpan.FromSeconds(1);

        await Task.WhenAll(
            server.RunRetentionAsync(),
            AfterAsync(() => server.ReportAsync(logs[0], $"revision=new-{round}&job=unit")),
            AfterAsync(() => server.PutBlobAsync(logs[1])),
            AfterAsync(() => server.PutBlobAsync(logs[2], project: "other")));

        await AssertStoredAsync(server, logs[0]);
        await AssertStoredAsync(server, logs[1]);
        await AssertStoredAsync(server, logs[2], Other);

        async Task AfterAsync(Func<Task> send)
        {
            await Task.Delay(random.Next(round * 6));
            await send();
        }
    }
}
