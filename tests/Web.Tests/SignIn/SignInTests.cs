namespace Logherd.Web.Tests;

[Trait("Speed", "Slow")]
public class SignInTests(Chromium chromium)
{
    [Fact]
    public async Task SigningInShowsAPrivateProjectUntilSigningOut()
    {
        await using var server = await TestServer.StartAsync();
        await server.MakePrivateAsync("hidden");
        await using var tab = await chromium.OpenAsync(server);

        await tab.SignInAsync(await server.CreateTokenAsync("hidden", "read"));
        await Expect(tab.Main).ToContainTextAsync("hidden");
        Assert.Equal("", await tab.Page.EvaluateAsync<string>("document.cookie"));

        await tab.Link("read token").ClickAsync();
        await tab.CheckAsync();
        await tab.Button("Sign out").ClickAsync();
        await Expect(tab.Link("Sign in").First).ToBeVisibleAsync();
        await Expect(tab.Main).Not.ToContainTextAsync("hidden");

        Assert.Equal(404, (await tab.Page.GotoAsync("/projects/hidden"))!.Status);
        await Expect(tab.Page.Locator("h1")).ToHaveTextAsync("Not found");
    }
}
