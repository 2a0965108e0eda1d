using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

public class AccessTests
{
    private const string JobPath = $"{Pushes}/jobs/red";

    private static readonly string[] ProjectPages =
        [Pushes, $"{Pushes}/grid", $"{Pushes}/pushes/1cc", $"{Pushes}/compare", JobPath];

    [Theory]
    [BothSizes]
    public async Task ASignInHoldsOnEveryProcessUntilItsTokenIsRevoked(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        using var visitor = new Visitor(null!);
        await using (var first = await TestServer.StartAsync(storage))
        {
            await first.CollectAsync("jobs", Job(1, "red", "build", "busted"));
            await first.MakePrivateAsync("app");
            visitor.Server = first;
            await ExpectAsync(visitor, 404);
            await visitor.SignInAsync(await first.CreateTokenAsync("app", "write"));
        }

        await using var second = await TestServer.StartAsync(storage);
        visitor.Server = second;
        await visitor.PostAsync($"{JobPath}?handler=Classify", 302, "classification=infra");
        await ExpectAsync(visitor, 200);
        Assert.Equal(["write token"], await second.ColumnAsync($"{P}/notes", "who"));

        var id = Assert.Single(await second.ColumnAsync("/api/v1/tokens", "id"));
        (await second.SendAsync(HttpMethod.Delete, $"/api/v1/tokens/{id}")).Expect(204);
        await ExpectAsync(visitor, 404);
        Assert.Empty(await visitor.TextsAsync("/", ".projects a"));

        static async Task ExpectAsync(Visitor visitor, int status)
        {
            foreach (var path in ProjectPages.Append($"{P}/jobs"))
            {
                Assert.Equal((path, status), (path, await visitor.StatusAsync(path)));
            }
        }
    }

    [Fact]
    public async Task AWriteNeedsASignIn()
    {
        await using var server = await TestServer.StartAsync();
        await server.CollectAsync("jobs", Job(1, "red", "build", "busted"));
        using var visitor = new Visitor(server);
        const string classify = $"{JobPath}?handler=Classify";

        await visitor.ReadAsync("/signin");
        await visitor.PostAsync("/signin", 403, "token=wrong");
        await visitor.PostAsync(classify, 401, "classification=infra");
        await visitor.ReadAsync("/admin", 401);
        Assert.Empty(await server.ListAsync($"{P}/notes"));
    }

    [Fact]
    public async Task AReadTokenCannotWriteOrAdminister()
    {
        await using var server = await TestServer.StartAsync();
        await server.CollectAsync("jobs", Job(1, "red", "build", "busted"));
        using var visitor = new Visitor(server);
        const string classify = $"{JobPath}?handler=Classify";
        await visitor.SignInAsync(await server.CreateTokenAsync("app", "read"));

        await visitor.PostAsync(classify, 403, "classification=infra");
        await visitor.ReadAsync("/admin", 403);
        Assert.Empty(await server.ListAsync($"{P}/notes"));
    }

    [Fact]
    public async Task SigningInLeadsOnOnlyToOurOwnPages()
    {
        await using var server = await TestServer.StartAsync();
        using var visitor = new Visitor(server);

        Assert.Equal(
            "/", await visitor.SignInAsync(await server.CreateTokenAsync("app", "read"), "?next=//example.invalid/"));
        Assert.Equal("/admin", await visitor.SignInAsync(query: "?next=/admin"));
    }

    [Fact]
    public async Task AWriteNeedsAFormOfOurOwn()
    {
        await using var server = await TestServer.StartAsync();
        await server.CollectAsync("jobs", Job(1, "red", "build", "busted"));
        using var visitor = new Visitor(server);
        const string classify = $"{JobPath}?handler=Classify";
        await visitor.SignInAsync();

        var withoutFormToken = await visitor.SendAsync(classify, "classification=infra");

        Assert.Equal(HttpStatusCode.BadRequest, withoutFormToken.StatusCode);
        Assert.Contains("The form is out of date", await withoutFormToken.Content.ReadAsStringAsync());
        await visitor.PostAsync(Pushes, 405);
        Assert.Empty(await server.ListAsync($"{P}/notes"));
    }

    [Fact]
    public async Task TheCookieOpensNoWriteOfTheApi()
    {
        await using var server = await TestServer.StartAsync();
        await server.CollectAsync("jobs", Job(1, "red", "build", "busted"));
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();
        using var note = new StringContent("""{"job_guid": "red", "classification": "infra"}""");

        Assert.Equal(
            HttpStatusCode.Unauthorized, (await visitor.Http.PostAsync($"{server.Url}{P}/notes", note)).StatusCode);
        Assert.Empty(await server.ListAsync($"{P}/notes"));
    }

    [Theory]
    [InlineData("127.0.0.0/8", "sheriff", 200, 403)]
    [InlineData("127.0.0.1", "operator", 200, 200)]
    [InlineData("127.0.0.2", "operator", 404, 401)]
    public async Task AUserHeaderCountsOnlyFromATrustedProxy(string proxy, string user, int project, int admin)
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, $"trusted-proxy={proxy}", "admin-user=operator");
        await server.MakePrivateAsync("app");
        using var visitor = new Visitor(server);
        visitor.Http.DefaultRequestHeaders.Add("X-Forwarded-User", user);

        Assert.Equal((project, admin), (await visitor.StatusAsync(Pushes), await visitor.StatusAsync("/admin")));
        using var change = new StringContent("""{"private": false}""");
        Assert.Equal(HttpStatusCode.Unauthorized, (await visitor.Http.PatchAsync(server.Url + P, change)).StatusCode);
    }

    [Fact]
    public async Task PagesHaveAStrictPolicy()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, "public-url=https://ci.example.invalid/logherd");

        foreach (var path in new[] { "/", "/projects/absent" })
        {
            var policy = (await server.GetAsync(path, NoToken)).Headers["Content-Security-Policy"];
            Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", policy);
        }
    }

    [Fact]
    public async Task CookiesComeAlongOnALinkFromAnotherSite()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, "public-url=https://ci.example.invalid/logherd");

        Assert.Contains("samesite=lax", (await server.GetAsync("/signin", NoToken)).Headers["Set-Cookie"]);
    }

    [Fact]
    public async Task OnlyAnAbsentProjectSuggestsSigningIn()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, "public-url=https://ci.example.invalid/logherd");
        using var visitor = new Visitor(server);
        visitor.Http.DefaultRequestHeaders.Add("Accept", "text/html");

        var lost = await visitor.ReadAsync("/no/such/page", 404);

        Assert.Equal("Not found", lost.QuerySelector("h1")!.TextContent);
        Assert.Null(lost.QuerySelector("main [href*=signin]"));
        Assert.NotNull((await visitor.ReadAsync("/projects/absent", 404)).QuerySelector("main [href*=signin]"));
    }

    [Fact]
    public async Task AssetsLieUnderThePublicPathAndAreKeptForGood()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, "public-url=https://ci.example.invalid/logherd");
        using var visitor = new Visitor(server);
        visitor.Http.DefaultRequestHeaders.Add("Accept", "text/html");
        var lost = await visitor.ReadAsync("/no/such/page", 404);

        // The proxy takes its path off before the request reaches us.
        var styles = lost.QuerySelector("[rel=stylesheet]")!.GetAttribute("href")!;
        Assert.StartsWith("/logherd/assets/", styles);
        var asset = (await server.GetAsync(styles["/logherd".Length..], NoToken)).Expect(200);
        Assert.Contains("immutable", asset.Headers["Cache-Control"]);
    }
}
