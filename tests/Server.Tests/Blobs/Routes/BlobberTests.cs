using System.IO.Compression;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BlobberTests
{
    private static readonly byte[] Text = Samples.Utf8("compiling\nlinking\n");

    [Theory]
    [BothSizes]
    public async Task EachRecordedRequestGetsTheAnswerThatBlobberGave(Size size)
    {
        var names = Directory.GetFiles(Corpus.PathOf("wire"), "blobber-*.json")
            .Select(Path.GetFileNameWithoutExtension);
        var uploads = names.Select(name => new RecordedRequest(name!))
            .Where(request => request.Record.Text("method") == "POST")
            .ToList();
        await using var server = await TestServer.StartAsync(size);
        var auth = uploads[0].Record.GetProperty("auth");
        var credentials = new { name = "blobber", id = auth.Text("username"), secret = auth.Text("password") };
        (await server.PostAsync("/api/v1/tokens", credentials)).Expect(201);

        foreach (var upload in uploads)
        {
            var reference = upload.Record.GetProperty("reference_response");
            var reply = (await server.SendAsync(upload.ToRequest())).Expect((int)reference.Number("status"));

            foreach (var header in reference.GetProperty("headers").EnumerateObject())
            {
                Assert.Equal(header.Value.GetString()!.Replace("/store/", "/"), reply.Headers[header.Name]);
            }

            if (reply.Status == 202)
            {
                var path = new Uri(reply.Headers["x-blob-url"]).AbsolutePath;
                (await server.SendAsync(new RecordedRequest("blobber-log-head").ToRequest(path))).Expect(200);
                var original = upload.Record.GetProperty("expect")
                    .GetProperty("original_file_base64")
                    .GetBytesFromBase64();
                Assert.Equal(original, Decode(await server.GetAsync(path, NoToken)));
            }
        }
    }

    [Fact]
    public async Task TheRecordedWhitelistIsPartOfOurs()
    {
        var recorded = new RecordedRequest("blobber-whitelist");
        await using var server = await TestServer.StartAsync();

        var ours = (await server.SendAsync(recorded.ToRequest())).Expect(200).Json;

        var theirs = JsonElement.Parse(recorded.Record.GetProperty("reference_response").Text("body")!);
        Assert.Superset(TypesIn(theirs).Union(["xml", "trx", "jsonl", "gz"]).ToHashSet(), TypesIn(ours));
    }

    [Fact]
    public async Task TheFileTypesAreASetting()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "file-types=.PDF,log");

        Assert.Equal(["pdf", "log"], TypesIn((await server.GetAsync("/blobs/whitelist", NoToken)).Json));
        (await server.SendAsync(Samples.BlobberUpload(Text, "Manual.Pdf"))).Expect(202);
        (await server.SendAsync(Samples.BlobberUpload(Text, "shot.png"))).Expect(403);
    }

    [Theory]
    [BothSizes]
    public async Task OneFileGzippedTwiceHasTwoUrlsAndOneObject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var first = Samples.Gzip(Text);
        byte[] second = [.. first[..3], 8, 1, 2, 3, 4, .. first[8..10], .. "build.log\0"u8, .. first[10..]];

        foreach (var sent in new[] { first, second })
        {
            var upload = (await server.SendAsync(Samples.BlobberUpload(sent, "build.log", isCompressed: true)))
                .Expect(202);
            var download = await server.GetAsync(upload.Headers["x-blob-url"], NoToken);

            Assert.Equal(sent, download.Body);
            Assert.Equal(Text, Decode(download));
            Assert.Equal("inline; filename=\"build.log\"", download.Headers["Content-Disposition"]);
        }

        Assert.Single(await server.Storage.ObjectSizesAsync());
    }

    [Fact]
    public async Task RefusalsCarryBlobbersOwnMessages()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=1000");
        var otherProject = await server.CreateTokenAsync("other", "write");
        (int Status, string Message, HttpRequestMessage Request)[] cases =
        [
            (401, "Authentication required!", Changed(request => request.Headers.Authorization = null)),
            (403, "Authentication failed!", Samples.BlobberUpload(Text, "a.log", password: "wrong")),
            (403, "Missing uploaded file!", Changed(request => request.Content = new StringContent("no form"))),
            (403, "Invalid hash!",
                Changed(request => request.RequestUri = PathOf("sha512", Samples.Sha512(Text).ToUpperInvariant()))),
            (403, "Only sha512 is supported!", Changed(request => request.RequestUri = PathOf("md4", "00"))),
            (403, "File size exceeds size limit!", Samples.BlobberUpload(new byte[1001], "a.log")),
            (403, "Metadata branch field missing!", Samples.BlobberUpload(Text, "a.log", branch: null)),
            (403, "File type not allowed on server!", Samples.BlobberUpload(Text, "a.exe")),
            (403, "Metadata limit exceeded!", Samples.BlobberUpload(Text, new string('a', 1950) + ".log")),
            (403, "The token may not write to the project app!",
                Samples.BlobberUpload(Text, "a.log", password: otherProject)),
            (400, "The multipart body is cut off or malformed!", Changed(CutOff)),
        ];

        foreach (var (status, message, request) in cases)
        {
            Assert.Equal(message, (await server.SendAsync(request)).Expect(status).Headers["x-blobber-msg"]);
        }

        await server.Storage.AssertNoFileIsStoredAsync();
    }

    [Fact]
    public async Task AnUploadAboveTheFrameworksDefaultLimitIsTaken()
    {
        await using var server = await TestServer.StartAsync();

        var reply = await server.SendAsync(
            Samples.BlobberUpload(new byte[31_000_000], "big.dmp", branch: "releases/beta"));

        Assert.StartsWith($"{server.Url}/blobs/beta/sha512/", reply.Expect(202).Headers["x-blob-url"]);
    }

    private static void CutOff(HttpRequestMessage request)
    {
        using var whole = new MemoryStream();
        request.Content!.CopyTo(whole, null, default);
        var type = request.Content.Headers.ContentType;
        request.Content = new ByteArrayContent(whole.ToArray()[..^50]) { Headers = { ContentType = type } };
    }

    private static Uri PathOf(string algorithm, string hash) => new($"/blobs/{algorithm}/{hash}", UriKind.Relative);

    private static HttpRequestMessage Changed(Action<HttpRequestMessage> change)
    {
        var request = Samples.BlobberUpload(Text, "a.log");
        change(request);
        return request;
    }

    private static HashSet<string?> TypesIn(JsonElement reply) =>
        [.. reply.GetProperty("whitelist").EnumerateArray().Select(type => type.GetString())];

    private static byte[] Decode(Reply download)
    {
        if (download.Headers.GetValueOrDefault("Content-Encoding") != "gzip")
        {
            return download.Body;
        }

        using var plain = new MemoryStream();
        using var gzip = new GZipStream(new MemoryStream(download.Body), CompressionMode.Decompress);
        gzip.CopyTo(plain);
        return plain.ToArray();
    }
}
