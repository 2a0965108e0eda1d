using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text.Json;
using Logherd.Access;
using Logherd.Store;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Cli;

/// <summary>Sends generated jobs to a running server as a build system would: an upload, a manifest, then the event.</summary>
internal sealed class DemoLoader(HttpClient http)
{
    private const string ProjectPath = "/api/v1/projects/demo";
    private const int PushCount = 6;

    /// <summary>Fixed, so that a second start sends the same jobs again and changes nothing.</summary>
    private static readonly DateTimeOffset FirstPush = new(2026, 1, 5, 9, 0, 0, TimeSpan.Zero);

    public static async Task LoadAsync(RunningServer server, TextWriter output)
    {
        var database = server.Services.GetRequiredService<Database>();
        var token = new Token(TokenStore.NewId(), "demo loader", "demo", Role.Write);
        var secret = TokenStore.NewSecret();
        await database.WriteAsync(session => TokenStore.AddAsync(session, token, secret, isSigning: false), CancellationToken.None);
        var url = server.Url.Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "localhost");
        try
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };
            http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", secret);
            await new DemoLoader(http).SendAllAsync();
        }
        finally
        {
            await database.WriteAsync(session => TokenStore.RevokeAsync(session, token.Id), CancellationToken.None);
        }

        await output.WriteLineAsync(NextSteps(url, server.Services.GetRequiredService<ServerSettings>()));
    }

    private static string RevisionOf(int push) => StoredText.Identity("demo", $"{push}");

    private static string NextSteps(string url, ServerSettings settings)
    {
        var token = settings.AdminToken is null ? $"$(cat '{settings.AdminTokenPath}')" : "$LOGHERD_ADMIN_TOKEN";
        return $"""

            The project "demo" holds {PushCount} pushes of generated test runs. Things to try:

              What failed on the push that broke a test:
                curl '{url}{ProjectPath}/failures?revision={RevisionOf(SampleLogs.BreakingPush)[..12]}'
              Every failure of that test:
                curl '{url}{ProjectPath}/failures?test={SampleLogs.BrokenTest}&field=revision,platform,message'
              Send a log or report of your own:
                curl -H "Authorization: Bearer {token}" --data-binary @YOUR_FILE \
                  '{url}/api/v1/projects/mine/reports?revision=abc123&job=unit&wait=true'
              All routes: {url}{ApiDocs.PagePath}

            Press Ctrl+C to stop.
            """;
    }

    private static async Task<JsonElement> ReadAsync(Task<HttpResponseMessage> sending)
    {
        using var response = await sending;
        var body = await response.Content.ReadAsStringAsync();
        return response.IsSuccessStatusCode ? JsonElement.Parse(body) : throw new StartupException($"The demo was refused: {body}");
    }

    private async Task SendAllAsync()
    {
        var jobs =
            from push in Enumerable.Range(0, PushCount)
            from suite in SampleLogs.Suites
            from platform in SampleLogs.Platforms
            select (push, suite, platform);
        foreach (var (push, suite, platform) in jobs)
        {
            await SendJobAsync(push, suite, platform);
        }

        while (await CountPendingAsync() > 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(100));
        }
    }

    private async Task SendJobAsync(int push, string suite, string platform)
    {
        var builtAt = FirstPush.AddHours(push);
        var (log, hasFailures) = SampleLogs.Write(push, suite, platform, builtAt.ToUnixTimeMilliseconds());
        var payload = new
        {
            tree = "demo",
            revision = RevisionOf(push),
            buildername = $"{platform} {suite} tests",
            JobNumber = push,
            platform,
            buildtype = "opt",
            builddate = builtAt.ToUnixTimeSeconds(),
            timestamp = builtAt.AddMinutes(10),
            status = hasFailures ? 1 : 0,
            BlobberManifestUrl = await UploadAsync($"{suite}_raw.log", log),
            generated = true,
        };
        await ReadAsync(http.PostAsJsonAsync("/api/v1/events", new { payload }, Json.Options));
    }

    /// <returns>The URL of the manifest.</returns>
    private async Task<string?> UploadAsync(string name, byte[] log)
    {
        var hash = Convert.ToHexStringLower(SHA512.HashData(log));
        await ReadAsync(http.PutAsync($"{ProjectPath}/blobs/sha512/{hash}?name={name}", new ByteArrayContent(log)));
        var files = new Dictionary<string, string> { [name] = hash };
        var manifest = await ReadAsync(http.PostAsJsonAsync($"{ProjectPath}/manifests", new { files }));
        return manifest.GetProperty("url").GetString();
    }

    private async Task<long> CountPendingAsync()
    {
        var logs = await ReadAsync(http.GetAsync($"{ProjectPath}/logs?parse_status=pending&limit=0"));
        return logs.GetProperty("meta").GetProperty("total").GetInt64();
    }
}
