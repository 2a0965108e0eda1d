using static Logherd.Server.Tests.Hooks;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class WebhookTests
{
    private const string Pusher = "pusher <pusher@example.com>";

    private static readonly object MainPush = GitHubPush("refs/heads/main", Id('b'), [Commit('a'), Commit('b')]);

    [Fact]
    public async Task AFormEncodedPushIsTakenOnce()
    {
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("github");
        var json = JsonSerializer.Serialize(
            GitHubPush("refs/heads/main", Id('b'), [Commit('a', "1 + 1 & größer"), Commit('b')]));
        var form = Samples.Utf8($"payload={WebUtility.UrlEncode(json)}");

        Assert.Equal(Id('b'), (await hooks.GitHubAsync("push", form)).Expect(200).Json.Text("revision"));
        var events = await server.CountRowsAsync("events");
        (await hooks.GitHubAsync("push", form)).Expect(200);
        Assert.Equal(events, await server.CountRowsAsync("events"));
    }

    [Fact]
    public async Task AnEventThatIsNoPushSaysWhyAndChangesNothing()
    {
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("github");
        var events = await server.CountRowsAsync("events");

        await IgnoredAsync(hooks, "not a branch", "push", GitHubPush("refs/tags/v1", Id('1'), []));
        await IgnoredAsync(hooks, "deleted", "push", GitHubPush("refs/heads/old", NoCommit, []));
        await IgnoredAsync(
            hooks, "no commits of its own", "push", GitHubPush("refs/heads/new", Id('2'), [], before: NoCommit));
        await IgnoredAsync(hooks, "closed", "pull_request", GitHubPull("closed", Id('3'), "topic"));
        await IgnoredAsync(hooks, "not star", "star", new { action = "created" });
        (await hooks.GitHubAsync("push", new { @ref = "refs/heads/main" })).ExpectProblem(400, "'after' is required");
        Assert.Equal(events, await server.CountRowsAsync("events"));
    }

    [Fact]
    public async Task PushesAndPullRequestsBecomePushesWithTheirCommits()
    {
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("github");
        var json = JsonSerializer.Serialize(
            GitHubPush("refs/heads/main", Id('b'), [Commit('a', "1 + 1 & größer"), Commit('b')]));
        var form = Samples.Utf8($"payload={WebUtility.UrlEncode(json)}");

        Assert.Equal(Id('b'), (await hooks.GitHubAsync("push", form)).Expect(200).Json.Text("revision"));
        (await hooks.GitHubAsync("pull_request", GitHubPull("opened", Id('c'), "main", owner: "guest"))).Expect(200);
        (await hooks.GitHubAsync("pull_request", GitHubPull("opened", Id('b'), "main"))).Expect(200);

        Assert.Equal(
            [$"bb|main||7|{Pusher}|2026-01-02T00:00:00Z|aa+bb", "cc|guest:main|99|7|opener|2026-01-03T00:00:00Z|"],
            await hooks.PushesAsync());
        var commit = (await server.ListAsync($"{P}/pushes/bbbb/commits"))[1];
        Assert.Equal(
            ("1 + 1 & größer", "Test Author <author@example.com>", "2026-01-01T00:00:00Z"),
            (commit.Text("message"), commit.Text("author"), commit.Text("committed_at")));
    }

    [Fact]
    public async Task ASourceCanBeLimitedToOneRepository()
    {
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("github");

        await hooks.TurnOnAsync("github", repository: "team/other");
        await IgnoredAsync(hooks, "only the events of team/other", "push", MainPush);
        await hooks.TurnOnAsync("github", repository: "Team/Shop");
        Assert.Equal(Id('b'), (await hooks.GitHubAsync("push", MainPush)).Json.Text("revision"));
    }

    [Theory]
    [BothSizes]
    public async Task CiAPushAndItsPullRequestEndAsOnePushInAnyOrder(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        string[] orders = ["cpr", "crp", "pcr", "prc", "rcp", "rpc"];
        foreach (var order in orders)
        {
            var github = await new Hooks(server, $"hub-{order}").TurnOnAsync("github");
            var gitlab = await new Hooks(server, $"lab-{order}").TurnOnAsync("gitlab");
            foreach (var step in order)
            {
                Reply[] replies = step switch
                {
                    'c' => [await UploadAsync(github, "main"), await UploadAsync(gitlab, Id('9'))],
                    'p' =>
                    [
                        await github.GitHubAsync(
                            "push", GitHubPush("refs/heads/topic", Id('b'), [Commit('a'), Commit('b')])),
                        await gitlab.GitLabAsync(GitLabPush()),
                    ],
                    _ =>
                    [
                        await github.GitHubAsync("pull_request", GitHubPull("synchronize", Id('b'), "topic")),
                        await gitlab.GitLabAsync(MergeRequest("opened", sourceId: 1)),
                    ],
                };
                Assert.All(replies, reply => reply.Expect(200));
            }

            Assert.Equal([$"bb|topic|99|7|{Pusher}|2026-01-02T00:00:00Z|aa+bb"], await github.PushesAsync());
            Assert.Equal(["bb|topic|99|7|Test Pusher|2026-01-01T00:00:00Z|aa+bb"], await gitlab.PushesAsync());
            Assert.Equal(["1"], await server.ColumnAsync($"{github.Path}/pushes", "jobs"));
        }

        Task<Reply> UploadAsync(Hooks hooks, string baseName)
        {
            var job = new { job_guid = "unit", result = "success" };
            var envelope =
                new
                {
                    revision = Id('b')[..12],
                    branch = "topic",
                    @base = baseName,
                    author = "ci",
                    pushed_at = "2026-01-01",
                    job,
                };
            return server.PostAsync($"{hooks.Path}/jobs", new[] { envelope });
        }
    }

    [Fact]
    public async Task ACommitThatLandsByFastForwardJoinsTheMainLineInAnyOrder()
    {
        await using var server = await TestServer.StartAsync();
        (string Name, object Payload)[] events =
        [
            ("push", GitHubPush("refs/heads/topic", Id('b'), [Commit('b')], time: 1767225600)),
            ("pull_request", GitHubPull("opened", Id('b'), "topic")),
            ("push", MainPush),
        ];
        foreach (var (project, order) in new[] { ("forwards", events), ("backwards", [.. Enumerable.Reverse(events)]) })
        {
            var hooks = await new Hooks(server, project).TurnOnAsync("github");
            foreach (var (name, payload) in order)
            {
                (await hooks.GitHubAsync(name, payload)).Expect(200);
            }

            Assert.Equal([$"bb|main||7|{Pusher}|2026-01-02T00:00:00Z|aa+bb"], await hooks.PushesAsync());
        }
    }

    [Fact]
    public async Task TheCommandSetsUpASourceAndMakesItsSecret()
    {
        await using var server = await TestServer.StartAsync();

        var added = (await CommandRun.StartAsync(server, "sources", "add", "gitlab", "--json")).JsonLines.Single();
        var (hooks, secret) = (new Hooks(server), added.Text("secret")!);
        Assert.Equal($"{server.Url}{P}/hooks/gitlab", added.Text("hook_url"));
        (await hooks.GitLabAsync(MergeRequest("opened", sourceId: 2), secret)).Expect(200);
    }

    [Fact]
    public async Task GitLabsOtherEventsAreIgnored()
    {
        await using var server = await TestServer.StartAsync();
        var (hooks, secret) = (await new Hooks(server).TurnOnAsync("gitlab"), Secret);

        Assert.Contains(
            "merged", (await hooks.GitLabAsync(MergeRequest("merged", sourceId: 1), secret)).Json.Text("ignored"));
        Assert.Contains(
            "tag_push", (await hooks.GitLabAsync(new { object_kind = "tag_push" }, secret)).Json.Text("ignored"));
    }

    [Fact]
    public async Task AGitLabForkKeepsItsOwnBranches()
    {
        await using var server = await TestServer.StartAsync();
        var (hooks, secret) = (await new Hooks(server).TurnOnAsync("gitlab"), Secret);

        (await hooks.GitLabAsync(MergeRequest("opened", sourceId: 2), secret)).Expect(200);

        Assert.Equal(["bb|guest/shop:topic|main|7|opener|2026-01-01T00:00:00Z|bb"], await hooks.PushesAsync());
    }

    [Fact]
    public async Task APipedSecretReplacesTheOldOneWithoutBeingPrinted()
    {
        await using var server = await TestServer.StartAsync();
        var added = (await CommandRun.StartAsync(server, "sources", "add", "gitlab", "--json")).JsonLines.Single();
        var (hooks, secret) = (new Hooks(server), added.Text("secret")!);
        var piped = new Logherd.Commands.Terminal.CommandEnvironment
        {
            Variables = CommandRun.VariablesFor(server),
            OpenInput = () => new MemoryStream(Samples.Utf8($"{Secret}\r\n")),
        };

        Assert.DoesNotContain(
            Secret, (await CommandRun.StartAsync(piped, "sources", "add", "gitlab", "--secret", "-")).ToString());
        (await hooks.GitLabAsync(GitLabPush(), secret)).Expect(401);
        (await hooks.GitLabAsync(GitLabPush())).Expect(200);
    }

    [Fact]
    public async Task AGitLabPushKeepsItsCountOfCommits()
    {
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("gitlab");

        (await hooks.GitLabAsync(GitLabPush())).Expect(200);

        Assert.Equal(
            30, (await server.GetAsync($"{P}/pushes/bbbb")).Json.GetProperty("properties").Number("total_commits"));
    }

    [Fact]
    public async Task TheCommandListsAndRemovesASource()
    {
        await using var server = await TestServer.StartAsync();
        await new Hooks(server).TurnOnAsync("gitlab");

        Assert.StartsWith("gitlab\t", (await CommandRun.StartAsync(server, "sources", "list")).Output);
        Assert.Equal(0, (await CommandRun.StartAsync(server, "sources", "remove", "gitlab")).ExitCode);
        Assert.Equal("", (await CommandRun.StartAsync(server, "sources", "list")).Output);
    }

    [Fact]
    public async Task TheSignedVectorsOfTheCorpusPass()
    {
        var folder = Corpus.PathOf("events/webhooks");
        var vectors = JsonElement.Parse(File.ReadAllBytes(Path.Combine(folder, "headers.json")));
        await using var server = await TestServer.StartAsync();
        var hooks = await new Hooks(server).TurnOnAsync("github", vectors.Text("secret")!);
        await hooks.TurnOnAsync("gitlab", vectors.Text("secret")!);

        foreach (var vector in vectors.EnumerateObject().Where(field => field.Name != "secret"))
        {
            var (kind, body) = (vector.Name.Split('-')[0], File.ReadAllBytes(Path.Combine(folder, vector.Name)));
            var headers =
                vector.Value.EnumerateObject().Select(header => (header.Name, header.Value.ToString())).ToArray();
            (await hooks.SendAsync(kind, body, headers)).Expect(200);
            (await hooks.SendAsync(kind, body, [.. headers.Where(header => header.Name != "X-Hub-Signature-256")]))
                .Expect(200);
        }

        Assert.Equal(
            [
                "da|master|||Alex Example <alex@example.com>|2012-01-03T21:36:29Z|b6+da",
                "ec|changes|f9|2|Codertocat|2019-05-15T15:20:33Z|",
                "61|master|||Codertocat <codertocat@example.com>|2019-05-15T15:20:57Z|61",
            ],
            await hooks.PushesAsync());
    }

    /// <summary>With its commits newest first, as some versions send them.</summary>
    internal static object GitLabPush() => new
    {
        object_kind = "push",
        @ref = "refs/heads/topic",
        before = NoCommit,
        after = Id('b'),
        user_name = "Test Pusher",
        user_email = "[REDACTED]",
        project = new { path_with_namespace = "team/shop", default_branch = "main" },
        commits = new[] { Commit('b'), Commit('a') },
        total_commits_count = 30,
    };

    private static object MergeRequest(string state, int sourceId) => new
    {
        object_kind = "merge_request",
        user = new { username = "opener" },
        project = new { path_with_namespace = "team/shop", default_branch = "main" },
        object_attributes = new
        {
            id = 9001,
            iid = 7,
            state,
            source_branch = "topic",
            target_branch = "main",
            source_project_id = sourceId,
            target_project_id = 1,
            source = new { path_with_namespace = sourceId == 1 ? "team/shop" : "guest/shop" },
            last_commit = Commit('b'),
        },
    };

    private static async Task IgnoredAsync(Hooks hooks, string reason, string name, object payload) =>
        Assert.Contains(reason, (await hooks.GitHubAsync(name, payload)).Expect(200).Json.Text("ignored"));
}
