using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

[SuppressMessage("Security", "CA5350", Justification = "OAuth 1.0 signs with SHA-1.")]
public class SigningTests
{
    private static readonly (Func<Uri, long, string, HttpRequestMessage> Sign, int Tolerance, int Refusal)[] Schemes =
        [(OAuth, 300, 403), (Hawk, 60, 401)];

    private const string Secret = "two words/+";
    private const string Path = $"{T}/jobs/";
    private static readonly byte[] Body = JsonSerializer.SerializeToUtf8Bytes(Items(Job("signed", "pending")));

    [Theory]
    [BothSizes]
    public async Task ARequestIsAcceptedOnceAcrossProcesses(Size size)
    {
        var clock = new TestClock();
        await using var first = await TestServer.StartAsync(
            size, clock, "roles=api", "public-url=https://ci.test/logs");
        await using var second = size == Size.Scaled
            ? await TestServer.StartAsync(first.Storage, clock, "roles=api", "public-url=https://ci.test/logs")
            : null;
        await ImportAsync(first, "key", "app");
        var now = clock.Now.ToUnixTimeSeconds();
        var url = new Uri($"https://ci.test/logs{Path}");

        foreach (var (sign, tolerance, refusal) in Schemes)
        {
            var servers = new[] { first, second ?? first, first, second ?? first };
            var replies = await Task.WhenAll(
                servers.Select(server => server.SendAsync(sign(url, now - tolerance, "key"))));
            Assert.Equal([200, refusal, refusal, refusal], replies.Select(reply => reply.Status).Order());
        }
    }

    [Theory]
    [BothSizes]
    public async Task ARequestIsAcceptedOnlyWhileItIsRecent(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(
            size, clock, "roles=api", "public-url=https://ci.test/logs");
        await ImportAsync(server, "key", "app");
        var now = clock.Now.ToUnixTimeSeconds();
        var url = new Uri($"https://ci.test/logs{Path}");

        foreach (var (sign, tolerance, refusal) in Schemes)
        {
            (await server.SendAsync(sign(new Uri(server.Url + Path), now + tolerance, "key"))).Expect(200);
            (await server.SendAsync(sign(url, now - tolerance - 1, "key"))).ExpectProblem(refusal, "clock");
            (await server.SendAsync(sign(url, now + tolerance + 1, "key"))).ExpectProblem(refusal, "clock");
        }
    }

    [Theory]
    [BothSizes]
    public async Task ASignatureCoversTheHostAndTheBody(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(
            size, clock, "roles=api", "public-url=https://ci.test/logs");
        await ImportAsync(server, "key", "app");
        var now = clock.Now.ToUnixTimeSeconds();
        var url = new Uri($"https://ci.test/logs{Path}");

        foreach (var (sign, _, refusal) in Schemes)
        {
            (await server.SendAsync(sign(new Uri($"https://other.test{Path}"), now, "key")))
                .ExpectProblem(refusal, "--public-url");

            var altered = sign(url, now, "key");
            altered.Content = new ByteArrayContent("[]"u8.ToArray());
            (await server.SendAsync(altered)).ExpectProblem(refusal, "body");
        }
    }

    [Theory]
    [BothSizes]
    public async Task OldNoncesAreForgotten(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(
            size, clock, "roles=api", "public-url=https://ci.test/logs");
        await ImportAsync(server, "key", "app");
        var now = clock.Now.ToUnixTimeSeconds();
        var url = new Uri($"https://ci.test/logs{Path}");

        (await server.SendAsync(OAuth(url, now, "key"))).Expect(200);
        (await server.SendAsync(Hawk(url, now, "key"))).Expect(200);

        clock.Now += TimeSpan.FromHours(1);
        (await server.SendAsync(Hawk(url, clock.Now.ToUnixTimeSeconds(), "key"))).Expect(200);

        Assert.Equal(1, await server.CountRowsAsync("nonces"));
    }

    [Fact]
    public async Task OnlyALiveSigningTokenOfTheProjectCanSign()
    {
        await using var server = await TestServer.StartAsync();
        await ImportAsync(server, "foreign", "other");
        await ImportAsync(server, "plain", "app", signing: false);
        await ImportAsync(server, "revoked", "app");
        (await server.SendAsync(HttpMethod.Delete, "/api/v1/tokens/revoked")).Expect(204);
        var (url, now) = (new Uri(server.Url + Path), DateTimeOffset.UtcNow.ToUnixTimeSeconds());

        foreach (var id in new[] { "foreign", "plain", "revoked", "unknown" })
        {
            Assert.Equal(
                "access_denied", (await server.SendAsync(OAuth(url, now, id))).Expect(403).Json.Text("response"));
            (await server.SendAsync(Hawk(url, now, id))).Expect(id == "foreign" ? 403 : 401);
        }

        Assert.Equal(0, await server.CountRowsAsync("jobs"));
    }

    [Fact]
    public async Task ARequestWithoutASignatureIsRefused()
    {
        await using var server = await TestServer.StartAsync();
        await ImportAsync(server, "foreign", "other");

        Assert.Equal(
            "invalid_request", (await server.PostAsync(Path, Body, NoToken)).Expect(401).Json.Text("response"));
        (await server.PostAsync($"{Path}?oauth_consumer_key=foreign", Body, NoToken))
            .ExpectProblem(401, "oauth_signature");
        Assert.Equal(0, await server.CountRowsAsync("jobs"));
    }

    private static async Task ImportAsync(TestServer server, string id, string project, bool signing = true) =>
        (await server.PostAsync("/api/v1/tokens", new { name = id, id, project, signing, secret = Secret }))
            .Expect(201);

    private static HttpRequestMessage OAuth(Uri url, long time, string id)
    {
        var bodyHash = Uri.EscapeDataString(Convert.ToBase64String(SHA1.HashData(Body)));
        var query = $"oauth_body_hash={bodyHash}&oauth_consumer_key={id}&oauth_nonce=0123"
            + $"&oauth_signature_method=HMAC-SHA1&oauth_timestamp={time}&oauth_token=&oauth_version=1.0&user=app";
        var baseString = $"POST&{Uri.EscapeDataString(url.AbsoluteUri)}&{Uri.EscapeDataString(query)}";
        var signature = Convert.ToBase64String(HMACSHA1.HashData("two%20words%2F%2B&"u8, Samples.Utf8(baseString)));
        var target = $"{Path}?oauth_signature={Uri.EscapeDataString(signature)}&{query}";
        return new(HttpMethod.Post, target) { Content = new ByteArrayContent(Body) };
    }

    private static HttpRequestMessage Hawk(Uri url, long time, string id)
    {
        var hash = Convert.ToBase64String(SHA256.HashData([.. "hawk.1.payload\n\n"u8, .. Body, (byte)'\n']));
        var signed = $"hawk.1.header\n{time}\nabc\nPOST\n{url.PathAndQuery}\n{url.Host}\n{url.Port}\n{hash}\n\n";
        var mac = Convert.ToBase64String(HMACSHA256.HashData(Samples.Utf8(Secret), Samples.Utf8(signed)));
        var request = new HttpRequestMessage(HttpMethod.Post, Path) { Content = new ByteArrayContent(Body) };
        request.Headers.Add(
            "Authorization", $"Hawk id=\"{id}\", ts=\"{time}\", nonce=\"abc\", hash=\"{hash}\", mac=\"{mac}\"");
        return request;
    }
}
