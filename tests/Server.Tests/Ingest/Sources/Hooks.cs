using System.Security.Cryptography;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Sends webhooks to one project, as GitHub and GitLab would.</summary>
internal sealed class Hooks(TestClient server, string project = "app")
{
    public const string Secret = "hook secret for tests";

    public static readonly string NoCommit = new('0', 40);

    public string Path => $"/api/v1/projects/{project}";

    /// <summary>A commit id made of one hex digit.</summary>
    public static string Id(char digit) => new(digit, 40);

    public static object Commit(char digit, string message = "Change") => new
    {
        id = Id(digit),
        message,
        timestamp = "2026-01-01T02:00:00+02:00",
        author = new { name = "Test Author", email = "author@example.com" },
    };

    public static object GitHubPush(
        string reference, string after, object[] commits, string? before = null, long time = 1767312000) => new
        {
            @ref = reference,
            before = before ?? Id('9'),
            after,
            commits,
            pusher = new { name = "pusher", email = "pusher@example.com" },
            repository = new { full_name = "team/shop", default_branch = "main", pushed_at = time },
        };

    public static object GitHubPull(string action, string head, string branch, string owner = "team") => new
    {
        action,
        number = 7,
        pull_request = new
        {
            updated_at = "2026-01-03T00:00:00Z",
            head = new
            {
                sha = head,
                @ref = branch,
                label = $"{owner}:{branch}",
                repo = new { full_name = $"{owner}/shop" },
            },
            @base = new { sha = Id('9'), @ref = "main", repo = new { full_name = "team/shop" } },
        },
        sender = new { login = "opener" },
        repository = new { full_name = "team/shop", default_branch = "main", pushed_at = "2026-01-03T00:00:00Z" },
    };

    public static string Signature(byte[] body, string secret = Secret) =>
        $"sha256={Convert.ToHexStringLower(HMACSHA256.HashData(Samples.Utf8(secret), body))}";

    public async Task<Hooks> TurnOnAsync(string kind, string secret = Secret, string? repository = null)
    {
        (await server.SendAsync(HttpMethod.Put, $"{Path}/push_sources/{kind}", new { secret, repository })).Expect(200);
        return this;
    }

    public Task<Reply> GitHubAsync(string name, object payload, string secret = Secret)
    {
        var body = payload as byte[] ?? JsonSerializer.SerializeToUtf8Bytes(payload);
        return SendAsync("github", body, ("X-GitHub-Event", name), ("X-Hub-Signature-256", Signature(body, secret)));
    }

    public Task<Reply> GitLabAsync(object payload, string secret = Secret) =>
        SendAsync("gitlab", JsonSerializer.SerializeToUtf8Bytes(payload), ("X-Gitlab-Token", secret));

    public Task<Reply> SendAsync(string kind, byte[] body, params (string Name, string Value)[] headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, $"{Path}/hooks/{kind}")
        {
            Content = new ByteArrayContent(body),
        };
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return server.SendAsync(request);
    }

    /// <summary>Each push as a line, oldest first, with commit ids cut to two digits.</summary>
    public async Task<List<string>> PushesAsync()
    {
        var lines = new List<string>();
        foreach (var push in await server.ListAsync($"{Path}/pushes?order=pushed_at&order=id", AdminToken))
        {
            var commits = await server.ColumnAsync($"{Path}/pushes/{push.Text("revision")}/commits", "revision");
            string?[] parts =
            [
                Short(push.Text("revision")), push.Text("branch"), Short(push.Text("base")), push.Text("pull_request"),
                push.Text("author"), push.Text("pushed_at"), string.Join('+', commits.Select(Short).Reverse()),
            ];
            lines.Add(string.Join('|', parts));
        }

        return lines;
    }

    private static string? Short(string? revision) => revision?.Length == 40 ? revision[..2] : revision;
}
