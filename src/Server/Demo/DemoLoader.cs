using System.Net.Http.Headers;
using Logherd.Server.Hosting;
using Logherd.Server.OpenApi;
using Logherd.Server.Settings;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Server.Demo;

/// <summary><c>serve --demo</c>: fills the project "demo" through the server's own API, and says what to try.</summary>
internal static class DemoLoader
{
    public static async Task LoadAsync(RunningServer server, TextWriter output)
    {
        var database = server.Services.GetRequiredService<Database>();
        var token = new Token(TokenStore.NewId(), "demo loader", "demo", Role.Write);
        var secret = TokenStore.NewSecret();
        await output.WriteLineAsync("Loading the demo...");
        await database.WriteAsync(PrepareAsync, CancellationToken.None);
        var url = server.Url.Replace("0.0.0.0", "127.0.0.1").Replace("[::]", "localhost");
        try
        {
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(url) };
            http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", secret);
            await new DemoSender(http).SendAsync(database.Clock.GetUtcNow());
        }
        finally
        {
            await database.WriteAsync(session => TokenStore.RevokeAsync(session, token.Id), CancellationToken.None);
        }

        await output.WriteLineAsync(NextSteps(url, server.Services.GetRequiredService<ServerSettings>()));

        async Task<Project> PrepareAsync(Session session)
        {
            await TokenStore.AddAsync(session, token, secret, isSigning: false);
            return await Project.LockAsync(session, "demo");
        }
    }

    private static string NextSteps(string url, ServerSettings settings)
    {
        var token = settings.AdminToken is null ? $"$(cat '{settings.AdminTokenPath}')" : "$LOGHERD_ADMIN_TOKEN";
        var api = url + DemoSender.ProjectPath;
        return $"""

            The project "demo" holds three weeks of generated pushes. Things to try:

              The pushes, of which the latest broke a test:  {url}/projects/demo
              The tests that flake:                          {url}/projects/demo/flaky
              A slowdown, with its alert:                    {url}/projects/demo/metrics

              What failed on the latest push:
                curl '{api}/failures?revision={DemoStory.RevisionOf(DemoStory.Latest)[..12]}'
              Every failure of a flaky test:
                curl '{api}/failures?test={BrowserLogs.FlakyTest}&field=revision,platform,message'
              Send a log or report of your own:
                curl -H "Authorization: Bearer {token}" --data-binary @YOUR_FILE \
                  '{url}/api/v1/projects/mine/reports?revision=abc123&job=unit&wait=true'
              All routes: {url}{ApiDocs.PagePath}

            Press Ctrl+C to stop.
            """;
    }
}
