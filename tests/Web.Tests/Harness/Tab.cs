using System.Collections.Concurrent;
using Deque.AxeCore.Commons;

namespace Logherd.Web.Tests;

/// <summary>One user's browser tab, which notes every console error, script fault and dialog.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private const int PhoneWidth = 375;

    /// <summary>
    /// Run directly, since axe's own Playwright driver opens a second tab and loads it twice for each check.
    /// </summary>
    private static readonly string Axe = new BundledAxeScriptProvider().GetScript();

    private readonly ConcurrentQueue<string> _errors = [];

    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => _errors.Enqueue(error);
        page.Dialog += (_, dialog) => _errors.Enqueue($"A dialog opened: {dialog.Message}");
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _errors.Enqueue($"{message.Text} at {message.Location}");
            }
        };
    }

    public IPage Page { get; }

    public ILocator Main => Page.Locator("main");

    public async Task GoAsync(string path)
    {
        var response = (await Page.GotoAsync(path))!;
        Assert.True(response.Ok, $"{path} answered {response.Status}: {await Main.InnerTextAsync()}");
    }

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name });

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public async Task SignInAsync(string token = TestClient.AdminToken)
    {
        await GoAsync("/signin");
        await Page.GetByLabel("Token").FillAsync(token);
        await Button("Sign in").ClickAsync();
        await Expect(Page.Locator(".top .user")).ToBeVisibleAsync();
    }

    /// <summary>
    /// No errors so far, and axe finds nothing serious: in light on a desk, and in dark on a phone that it fits.
    /// </summary>
    public async Task CheckAsync()
    {
        var desk = Page.ViewportSize!;
        await WaitUntilLoadedAsync();
        await Page.EvaluateAsync($"() => {{ {Axe}\n}}");
        await CheckAccessibilityAsync();

        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Page.SetViewportSizeAsync(PhoneWidth, desk.Height);
        await CheckAccessibilityAsync();
        var width = await Page.EvaluateAsync<int>("document.documentElement.scrollWidth");
        Assert.True(width <= PhoneWidth, $"{Page.Url} is {width} pixels wide on a phone.");

        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light });
        await Page.SetViewportSizeAsync(desk.Width, desk.Height);
        ExpectNoErrors();
    }

    /// <summary>
    /// Playwright's own wait can miss a load event that comes just as it begins, so this asks the page.
    /// </summary>
    public Task WaitUntilLoadedAsync() =>
        Eventually.HoldsAsync(async () => await Page.EvaluateAsync<string>("document.readyState") == "complete");

    public async Task ArriveAtAsync(string endOfUrl)
    {
        await Eventually.HoldsAsync(() => Page.Url.EndsWith(endOfUrl, StringComparison.Ordinal));
        await WaitUntilLoadedAsync();
    }

    public void ExpectNoErrors() => Assert.True(_errors.IsEmpty, string.Join('\n', _errors));

    public async ValueTask DisposeAsync() => await Page.Context.DisposeAsync();

    private async Task CheckAccessibilityAsync()
    {
        var serious = await Page.EvaluateAsync<string[]>("""
            async () => (await axe.run({ resultTypes: ["violations"] })).violations
              .filter(({ impact }) => impact === "serious" || impact === "critical")
              .map(({ id, help, nodes }) => `${id}: ${help}: ${nodes[0].html}`)
            """);
        Assert.True(serious.Length == 0, $"{Page.Url}\n{string.Join('\n', serious)}");
    }
}
