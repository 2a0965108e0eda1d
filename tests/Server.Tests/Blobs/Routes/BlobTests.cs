using System.Net.Sockets;
using Amazon.S3.Model;
using Logherd.Blobs.Objects;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BlobTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly byte[] LongText = Samples.Utf8(
        string.Concat(Enumerable.Range(0, 150_000).Select(line => $"line {line} of the log\r\n")));

    [Fact]
    public async Task TheFirstUploadsToANewBucketMayAllComeAtOnce()
    {
        await using var server = await TestServer.StartAsync(Size.Scaled);

        await Task.WhenAll(Enumerable.Range(0, 12).Select(seed => server.PutBlobAsync(Samples.RandomBytes(500, seed))));

        Assert.Equal(12, (await server.Storage.ObjectSizesAsync()).Count);
    }

    [Theory]
    [BothSizes]
    public async Task EveryKindOfContentComesBackByteForByte(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var gzip = Samples.Gzip(LongText);
        byte[][] contents =
        [
            [], [0], LongText, LongText[..(1 << 20)], Samples.RandomBytes(2_500_000), gzip, gzip[..10], gzip[..13],
            [.. LongText[..1_200_000], .. Samples.RandomBytes(1_500_000)],
        ];

        foreach (var content in contents)
        {
            var url = await server.PutBlobAsync(content);

            Assert.Equal(content, (await server.GetAsync(url, NoToken)).Expect(200).Body);
            Assert.Equal(content, (await server.GetAsync(PathOf(content), NoToken)).Expect(200).Body);
        }
    }

    [Theory]
    [BothSizes]
    public async Task TextIsCompressedAndEqualContentIsStoredOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        await Task.WhenAll(
            Enumerable.Range(0, 4)
                .Select(index => server.PutBlobAsync(LongText, $"{index}.log", $"project{index % 2}")));

        Assert.InRange(Assert.Single(await server.Storage.ObjectSizesAsync()), 1, LongText.Length / 5);
    }

    [Theory]
    [BothSizes]
    public async Task AnyRangeCanBeRead(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        foreach (var content in new[] { LongText, Samples.Gzip(Samples.RandomBytes(2_200_000)) })
        {
            var url = await server.PutBlobAsync(content);
            (int From, int To)[] ranges =
            [
                (0, 0), (3, 40), ((1 << 20) - 5, (1 << 20) + 5), (2 << 20, (2 << 20) + 9),
                (content.Length - 7, content.Length - 1),
            ];
            foreach (var (from, to) in ranges)
            {
                var reply = (await GetWithAsync(server, url, "Range", $"bytes={from}-{to}")).Expect(206);

                Assert.Equal(content[from..(to + 1)], reply.Body);
                Assert.Equal($"bytes {from}-{to}/{content.Length}", reply.Headers["Content-Range"]);
            }

            (await GetWithAsync(server, url, "Range", $"bytes={content.Length}-")).Expect(416);
        }
    }

    [Theory]
    [BothSizes]
    public async Task UploadingAFileAgainPutsBackAnObjectThatWasLost(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var objects = server.Service<IObjectStore>();
        var url = await server.PutBlobAsync(LongText);
        var keys = await objects.ListAsync(Samples.Sha512(LongText), default).Select(stored => stored.Key)
            .ToListAsync();
        await objects.DeleteAsync(keys, default);
        Assert.Empty(await server.Storage.ObjectSizesAsync());

        await server.PutBlobAsync(LongText);

        Assert.Equal(Samples.Sha512(LongText), Samples.Sha512((await server.GetAsync(url)).Expect(200).Body));
    }

    [Theory]
    [BothSizes]
    public async Task AReadOfALargeObjectGoesOnPastItsFirstLook(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var noise = Samples.RandomBytes(5 << 20);
        foreach (var content in new[] { Samples.Utf8(Convert.ToHexString(noise)), Samples.Gzip(noise) })
        {
            var url = await server.PutBlobAsync(content);
            foreach (var from in new[] { 0, (1 << 20) + 3, content.Length - (2 << 20) })
            {
                var reply = (await GetWithAsync(server, url, "Range", $"bytes={from}-")).Expect(206);

                Assert.Equal(Samples.Sha512(content[from..]), Samples.Sha512(reply.Body));
            }
        }
    }

    [Theory]
    [BothSizes]
    public async Task HeadGivesTheLengthAndTheHashAsETag(Size size)
    {
        var server = await shared.GetAsync(size, PutLongTextAsync);

        var head = (await server.SendAsync(HttpMethod.Head, PathOf(LongText), token: NoToken)).Expect(200);

        Assert.Equal($"{LongText.Length}", head.Headers["Content-Length"]);
        Assert.Equal($"\"{Samples.Sha512(LongText)}\"", head.Headers["ETag"]);
    }

    [Theory]
    [BothSizes]
    public async Task AKnownETagSavesADownload(Size size)
    {
        var server = await shared.GetAsync(size, PutLongTextAsync);
        var head = (await server.SendAsync(HttpMethod.Head, PathOf(LongText), token: NoToken)).Expect(200);

        (await GetWithAsync(server, PathOf(LongText), "If-None-Match", head.Headers["ETag"])).Expect(304);
    }

    [Theory]
    [BothSizes]
    public async Task HeadOfAnAbsentBlobIsNotFound(Size size)
    {
        var server = await shared.GetAsync(size, PutLongTextAsync);

        (await server.SendAsync(HttpMethod.Head, PathOf([1]))).Expect(404);
    }

    [Theory]
    [BothSizes]
    public async Task ARefusedUploadLeavesNothingBehind(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "max-upload-size=1000");
        var small = Samples.RandomBytes(1000);
        var large = Samples.RandomBytes(1001);
        var ofUnknownLength = new HttpRequestMessage(HttpMethod.Put, PathOf(large))
        {
            Content = new ByteArrayContent(large),
        };
        ofUnknownLength.Headers.TransferEncodingChunked = true;
        ofUnknownLength.Headers.Add("Authorization", $"Bearer {AdminToken}");

        (await server.SendAsync(HttpMethod.Put, PathOf([1]), small))
            .ExpectProblem(400, "does not match", Samples.Sha512(small));
        (await server.SendAsync(HttpMethod.Put, $"{P}/blobs/sha512/abc", small)).ExpectProblem(400, "128 hex digits");
        (await server.SendAsync(HttpMethod.Put, PathOf(small), small, NoToken)).ExpectProblem(401, "token");
        (await server.SendAsync(HttpMethod.Put, PathOf(large), large)).ExpectProblem(413, "1,000 bytes");
        (await server.SendAsync(ofUnknownLength)).ExpectProblem(413, "1,000 bytes");

        await server.Storage.AssertNoFileIsStoredAsync();
        Assert.Equal((0, 0), (await server.CountRowsAsync("blobs"), await server.CountRowsAsync("projects")));
        await server.PutBlobAsync(small);
    }

    [Fact]
    public async Task AnUploadThatIsDroppedHalfwayLeavesNothingBehind()
    {
        await using var server = await TestServer.StartAsync();
        using (var socket = new TcpClient("127.0.0.1", new Uri(server.Url).Port))
        {
            var head = $"PUT {PathOf(LongText)} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {AdminToken}\r\n"
                + $"Content-Length: {LongText.Length}\r\n\r\n";
            await socket.GetStream().WriteAsync(Samples.Utf8(head).Concat(LongText[..^9]).ToArray());
            await Eventually.HoldsAsync(
                () => Directory.GetFiles(Path.Combine(server.Storage.Folder, "spool")).Length == 1);
        }

        await server.Storage.AssertNoFileIsStoredAsync();
        (await server.GetAsync(PathOf(LongText))).Expect(404);
    }

    [Theory]
    [InlineData("report.html", "text/html; charset=utf-8")]
    [InlineData("chart.SVG", "image/svg+xml")]
    [InlineData("code.js", "application/octet-stream")]
    public async Task AnUploadCanNeverActAsOneOfOurPages(string name, string contentType)
    {
        await using var server = await TestServer.StartAsync();

        var reply = await server.GetAsync(await server.PutBlobAsync(Samples.Utf8("<script>alert(1)</script>"), name));

        Assert.Equal(contentType, reply.Headers["Content-Type"]);
        Assert.Equal("nosniff", reply.Headers["X-Content-Type-Options"]);
        Assert.StartsWith("sandbox;", reply.Headers["Content-Security-Policy"]);
    }

    [Fact]
    public async Task AFileNameStaysTextInHeaders()
    {
        await using var server = await TestServer.StartAsync();

        var reply = await server.GetAsync(await server.PutBlobAsync([1], "../é\"\r\nX-Evil: 1.txt"));

        Assert.DoesNotContain("X-Evil", reply.Headers.Keys);
        Assert.Equal(
            "inline; filename=\"____X-Evil: 1.txt\"; filename*=UTF-8''%C3%A9%22%0D%0AX-Evil%3A%201.txt",
            reply.Headers["Content-Disposition"]);
    }

    [Fact]
    public async Task ALargeObjectGoesToS3InParts()
    {
        await using var server = await TestServer.StartAsync(Size.Scaled);
        var content = Samples.RandomBytes(S3ObjectStore.PartSize + 1000);

        var url = await server.PutBlobAsync(content);

        using var s3 = S3ObjectStore.CreateClient(TestServices.Bucket(server.Storage.Name));
        var listing = await s3.ListObjectsV2Async(new ListObjectsV2Request { BucketName = server.Storage.Name });
        Assert.EndsWith("-2\"", Assert.Single(listing.S3Objects).ETag);
        Assert.Equal(Samples.Sha512(content), Samples.Sha512((await server.GetAsync(url)).Body));
    }

    [Fact]
    public async Task WhileS3IsAwayAnUploadIsToldToComeBack()
    {
        using var link = new CuttableLink(TestServices.S3Url);
        await using var server = await TestServer.StartAsync(Size.Scaled, $"s3-url={link.Url}");
        link.Cut();

        var refused = (await server.SendAsync(HttpMethod.Put, PathOf([7]), new byte[] { 7 })).ExpectProblem(503, "S3");

        Assert.Contains("Retry-After", refused.Headers.Keys);
        Assert.Equal(0, await server.CountRowsAsync("blobs"));
        link.Mend();
        Assert.Equal([7], (await server.GetAsync(await server.PutBlobAsync([7]))).Body);
    }

    private static string PathOf(byte[] content) => $"{P}/blobs/sha512/{Samples.Sha512(content)}";

    private static Task<Reply> GetWithAsync(TestServer server, string url, string header, string value) =>
        server.SendAsync(new HttpRequestMessage(HttpMethod.Get, url) { Headers = { { header, value } } });

    private static async Task PutLongTextAsync(TestServer server)
    {
        await server.PutBlobAsync(LongText, "build.log");
    }
}
