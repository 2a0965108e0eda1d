using AngleSharp.Dom;
using AngleSharp.Html.Parser;

namespace Logherd.Web.Tests;

/// <summary>
/// A browser without scripts: it keeps cookies, reads pages and sends their forms. Far quicker than Chromium.
/// </summary>
internal sealed class Visitor(TestClient server) : IDisposable
{
    private const string FormToken = "__RequestVerificationToken";

    private string _formToken = "";

    /// <summary>The server that requests go to. Cookies follow, as they do behind a load balancer.</summary>
    public TestClient Server { get; set; } = server;

    public HttpClient Http { get; } = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false });

    public async Task<IDocument> ReadAsync(string path, int status = 200)
    {
        using var response = await Http.GetAsync(Server.Url + path);
        var page = await ParseAsync(response, status);
        _formToken = page.QuerySelector($"[name={FormToken}]")?.GetAttribute("value") ?? _formToken;
        return page;
    }

    /// <summary>The text of each element that the selector finds.</summary>
    public async Task<List<string>> TextsAsync(string path, string selector) =>
        [.. (await ReadAsync(path)).QuerySelectorAll(selector).Select(element => element.TextContent.Trim())];

    public async Task<int> StatusAsync(string path) => (int)(await Http.GetAsync(Server.Url + path)).StatusCode;

    /// <summary>
    /// Sends fields, each as <c>name=value</c>, with the antiforgery token of the last form that was read.
    /// </summary>
    public async Task<IDocument> PostAsync(string path, int status, params string[] fields)
    {
        using var response = await SendAsync(path, [.. fields, $"{FormToken}={_formToken}"]);
        return await ParseAsync(response, status);
    }

    public async Task<HttpResponseMessage> SendAsync(string path, params string[] fields)
    {
        var pairs = fields.Select(field => field.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1]));
        using var form = new FormUrlEncodedContent(pairs);
        return await Http.PostAsync(Server.Url + path, form);
    }

    /// <returns>Where the server sends the visitor next.</returns>
    public async Task<string> SignInAsync(string token = TestClient.AdminToken, string query = "")
    {
        await ReadAsync("/signin");
        using var response = await SendAsync($"/signin{query}", $"token={token}", $"{FormToken}={_formToken}");
        Assert.Equal(HttpStatusCode.Found, response.StatusCode);

        // A form belongs to the user who was given it.
        await ReadAsync("/signin");
        return response.Headers.Location!.OriginalString;
    }

    public void Dispose() => Http.Dispose();

    private static async Task<IDocument> ParseAsync(HttpResponseMessage response, int status)
    {
        var html = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"Expected {status}, got {(int)response.StatusCode}: {html}");
        return new HtmlParser().ParseDocument(html);
    }
}
