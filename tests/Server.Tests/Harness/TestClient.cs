using System.Net.Http.Headers;

namespace Logherd.Server.Tests;

/// <summary>Talks to a server over plain HTTP, as the admin unless a token is given.</summary>
internal class TestClient(string url) : IDisposable
{
    public const string AdminToken = "admin secret for tests";

    /// <summary>Give this as the token to send none.</summary>
    public const string NoToken = "";

    /// <summary>The project that tests use unless they need several.</summary>
    public const string P = "/api/v1/projects/app";

    public string Url => url;

    /// <summary>It sends no credentials by itself.</summary>
    public HttpClient Http { get; } = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false })
    {
        BaseAddress = new Uri(url),
        Timeout = Eventually.Limit,
    };

    /// <param name="method">The verb.</param>
    /// <param name="path">A path or a whole URL.</param>
    /// <param name="body">Bytes, a string or content go as they are; anything else goes as JSON.</param>
    /// <param name="token">The bearer token.</param>
    public Task<Reply> SendAsync(HttpMethod method, string path, object? body = null, string token = AdminToken)
    {
        var request = new HttpRequestMessage(method, path)
        {
            Content = body as HttpContent ?? (body is null ? null : new ByteArrayContent(ToBytes(body))),
        };
        request.Headers.Authorization = token == NoToken ? null : new AuthenticationHeaderValue("Bearer", token);
        return SendAsync(request);
    }

    public async Task<Reply> SendAsync(HttpRequestMessage request)
    {
        using var response = await Http.SendAsync(request);
        var headers = response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
        return new Reply((int)response.StatusCode, headers, await response.Content.ReadAsByteArrayAsync());
    }

    public Task<Reply> GetAsync(string path, string token = AdminToken) => SendAsync(HttpMethod.Get, path, null, token);

    public Task<Reply> PostAsync(string path, object? body, string token = AdminToken) =>
        SendAsync(HttpMethod.Post, path, body, token);

    /// <summary>The rows of a list.</summary>
    public async Task<List<JsonElement>> ListAsync(string path, string token = AdminToken)
    {
        var reply = (await GetAsync(path, token)).Expect(200);
        return [.. reply.Json.EnumerateObject().Single(field => field.Name != "meta").Value.EnumerateArray()];
    }

    /// <summary>One field of each row of a list.</summary>
    public async Task<List<string?>> ColumnAsync(string path, string field) =>
        (await ListAsync(path)).ConvertAll(row => row.Text(field));

    public async Task<long> TotalAsync(string path) =>
        (await GetAsync(path)).Expect(200).Json.GetProperty("meta").Number("total");

    /// <returns>The blob's URL.</returns>
    public async Task<string> PutBlobAsync(byte[] content, string name = "file.bin", string project = "app")
    {
        var path =
            $"/api/v1/projects/{project}/blobs/sha512/{Samples.Sha512(content)}?name={Uri.EscapeDataString(name)}";
        return (await SendAsync(HttpMethod.Put, path, content)).Expect(200).Json.Text("url")!;
    }

    /// <summary>Sends a report and waits until it is parsed.</summary>
    public async Task<JsonElement> ReportAsync(
        object report,
        string query = "revision=abc123&job=unit",
        string project = "app") =>
        (await PostAsync($"/api/v1/projects/{project}/reports?{query}&wait=true", report)).Expect(200).Json;

    /// <summary>Sends a build event and waits until its logs have left the queue.</summary>
    public async Task EventAsync(object payload)
    {
        (await PostAsync("/api/v1/events", new { payload })).Expect(202);
        await SettleAsync();
    }

    /// <returns>The secret.</returns>
    public async Task<string> CreateTokenAsync(string? project, string role) =>
        (await PostAsync("/api/v1/tokens", new { name = $"{role} token", project, role }))
            .Expect(201)
            .Json.Text("secret")!;

    public async Task MakePrivateAsync(string project) =>
        (await SendAsync(HttpMethod.Patch, $"/api/v1/projects/{project}", new { @private = true })).Expect(200);

    public async Task<long> StatusAsync(string count) =>
        (await GetAsync("/api/v1/status")).Expect(200).Json.Number(count);

    public Task SettleAsync() => Eventually.HoldsAsync(async () => await StatusAsync("pending_logs") == 0);

    public void Dispose() => Http.Dispose();

    private static byte[] ToBytes(object body) => body switch
    {
        byte[] bytes => bytes,
        string text => Encoding.UTF8.GetBytes(text),
        _ => JsonSerializer.SerializeToUtf8Bytes(body),
    };
}
