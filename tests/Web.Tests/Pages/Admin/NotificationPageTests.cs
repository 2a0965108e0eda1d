using static Logherd.Server.Tests.TestClient;

namespace Logherd.Web.Tests;

public class NotificationPageTests(Chromium chromium)
{
    private const string Address = "/admin/projects/app/notifications";

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AnAdminAddsARuleTestsItAndSendsAgain()
    {
        await using var target = await StandInHost.StartAsync(
            (context, number) => Task.FromResult(context.Response.StatusCode = number == 1 ? 500 : 200));
        await using var server = await TestServer.StartAsync(Size.Embedded, $"notify-allow={target.HostAndPort}");
        await server.PushAsync(1, "Add the cart");
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await tab.GoAsync("/admin/projects/app");
        await tab.Link("Notifications").ClickAsync();

        await tab.Link("Webhook").ClickAsync();
        await tab.Page.GetByLabel("Branches").FillAsync("main\n<b>release</b>/*");
        await AddAsync(secret: "hunter2");
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("at least 16 characters");
        Assert.DoesNotContain("hunter2", await tab.Page.ContentAsync());
        await AddAsync(secret: "hunter2 and some more");
        await Expect(tab.Page.Locator("#rules tbody")).ToContainTextAsync("main, <b>release</b>/*");

        await tab.Button("Send a test").ClickAsync();
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/deliveries?status=failed") == 1);
        await tab.GoAsync(Address);
        await tab.Button("Send again").ClickAsync();
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/deliveries?status=sent") == 1);
        await tab.Button("Turn off").ClickAsync();
        await Expect(tab.Button("Turn on")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("#deliveries .status")).ToHaveTextAsync(["sent", "failed"]);
        Assert.DoesNotContain("hunter2", await tab.Page.ContentAsync());

        // The refused form was a 400, which the browser has noted as an error.
        await using var fresh = await chromium.OpenAsync(server);
        await fresh.SignInAsync();
        await fresh.GoAsync(Address);
        await fresh.CheckAsync();

        async Task AddAsync(string secret)
        {
            await tab.Page.GetByLabel("URL").FillAsync($"{target.Url}/hunter2");
            await tab.Page.GetByLabel("Secret to sign with").FillAsync(secret);
            await tab.Button("Add the rule").ClickAsync();
        }
    }

    [Fact]
    public async Task OnlyTheProjectsAdminsGetIn()
    {
        using var unused = new ClosedPort();
        await using var server = await TestServer.StartAsync(
            Size.Embedded, $"smtp={unused.Url.Replace("http", "smtp")}", "smtp-from=ci@example.com");
        await server.PushAsync(1, "Add the cart");
        using var visitor = new Visitor(server);

        await visitor.SignInAsync(await server.CreateTokenAsync("app", "admin"));
        await visitor.PostAsync($"{Address}?handler=Add", 302, "target=mail", "when=problem", "to=", "authors=true");
        Assert.Contains("Mail: the push's authors", await visitor.TextsAsync(Address, "#rules td"));

        await visitor.SignInAsync(await server.CreateTokenAsync("app", "write"));
        await visitor.ReadAsync(Address, 403);
        await visitor.PostAsync($"{Address}?handler=Remove", 403, "id=1");
        await visitor.SignInAsync();
        await visitor.PostAsync($"{Address}?handler=Remove", 302, "id=1");
        Assert.Equal(0, await server.TotalAsync($"{P}/notification_rules"));
    }
}
