using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class TokenTests
{
    private const string Report = "reports?revision=abc&job=unit";

    [Theory]
    [BothSizes]
    public async Task ATokenWorksOnlyForItsProject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var writer = await server.CreateTokenAsync("app", "write");

        (await server.PostAsync($"{P}/{Report}", Samples.RawLog, writer)).Expect(202);
        (await server.PostAsync($"/api/v1/projects/other/{Report}", Samples.RawLog, writer))
            .ExpectProblem(403, "'other'");
        (await server.PostAsync("/api/v1/events", new { payload = Samples.Build(("tree", "other")) }, writer))
            .ExpectProblem(403);
        Assert.Equal(["app"], await server.ColumnAsync("/api/v1/projects", "name"));
    }

    [Theory]
    [BothSizes]
    public async Task ATokenWorksOnlyForItsRole(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var writer = await server.CreateTokenAsync("app", "write");

        (await server.PostAsync($"{P}/{Report}", Samples.RawLog, await server.CreateTokenAsync("app", "read")))
            .ExpectProblem(403, "write");
        (await server.SendAsync(HttpMethod.Patch, P, new { @private = true }, writer)).ExpectProblem(403, "admin");
    }

    [Theory]
    [BothSizes]
    public async Task ATokenWorksUntilItIsRevoked(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var made = (await server.PostAsync("/api/v1/tokens", new { name = "ci", project = "app", role = "write" }))
            .Expect(201)
            .Json;
        var writer = made.Text("secret")!;

        (await server.PostAsync($"{P}/{Report}", Samples.RawLog, writer)).Expect(202);

        (await server.SendAsync(HttpMethod.Delete, $"/api/v1/tokens/{made.Text("id")}")).Expect(204);

        (await server.PostAsync($"{P}/{Report}", Samples.RawLog, writer)).ExpectProblem(401, "revoked");
    }

    [Theory]
    [BothSizes]
    public async Task AProjectsAdminManagesOnlyThatProjectsTokens(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var admin = await server.CreateTokenAsync("app", "admin");
        (await server.PostAsync("/api/v1/tokens", new { name = "theirs", project = "other", id = "theirs" }))
            .Expect(201);

        (await server.PostAsync("/api/v1/tokens", new { name = "mine", project = "app" }, admin)).Expect(201);
        (await server.PostAsync("/api/v1/tokens", new { name = "everywhere" }, admin))
            .ExpectProblem(403, "all projects");
        (await server.SendAsync(HttpMethod.Delete, "/api/v1/tokens/theirs", token: admin)).Expect(404);
        (await server.GetAsync("/api/v1/dead_letters", admin)).Expect(403);
        Assert.Equal(
            ["app", "app"],
            (await server.ListAsync("/api/v1/tokens", admin)).Select(token => token.Text("project")));
    }

    [Fact]
    public async Task OnlyASigningTokenKeepsItsSecret()
    {
        await using var server = await TestServer.StartAsync();
        var plain = await server.CreateTokenAsync("app", "write");
        (await server.PostAsync(
            "/api/v1/tokens",
            new { name = "hawk", id = "key", secret = "imported", signing = true })).Expect(201);

        var rows = await server.Database.ReadAsync(
            session => session.QueryAsync<object>("SELECT * FROM tokens"),
            default);

        var stored = string.Concat(rows) + (await server.GetAsync("/api/v1/tokens")).Text;
        Assert.DoesNotContain(plain, stored);
        Assert.Single(stored.Split("imported").Skip(1));
    }

    [Fact]
    public async Task ABadTokenRequestNamesItsFault()
    {
        await using var server = await TestServer.StartAsync();
        (await server.PostAsync("/api/v1/tokens", new { name = "first", id = "taken" })).Expect(201);
        (string Body, int Status, string Detail)[] cases =
        [
            ("""{"project": "app"}""", 400, "'name' is required"),
            ("""{"name": "a", "role": "root"}""", 400, "read, write or admin"),
            ("""{"name": "a", "projekt": "app"}""", 400, "'projekt' is not a known field"),
            ("""{"name": "a", "project": "a/b"}""", 400, "'project' must be"),
            ("""{"name": "a", "id": "taken"}""", 409, "exists already"),
            ("[]", 400, "must be an object"),
        ];

        foreach (var (body, status, detail) in cases)
        {
            (await server.PostAsync("/api/v1/tokens", body)).ExpectProblem(status, detail);
        }
    }

    [Fact]
    public async Task BadSignaturesCountAgainstTheRateOfTheirAddress()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "anonymous-rate-limit=1");

        await Eventually.HoldsAsync(async () =>
        {
            var replies = await Task.WhenAll(
                Enumerable.Range(0, 20).Select(_ => server.PostAsync("/api/project/app/jobs/?oauth_nonce=1", "[]", NoToken)));
            return Array.Exists(replies, reply => reply.Status == 429);
        });
    }
}
