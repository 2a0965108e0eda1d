using static Logherd.Server.Tests.TestClient;
using static Logherd.Server.Tests.Timeline;

namespace Logherd.Server.Tests;

public class FixTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly (int Push, string Place, bool HasFix)[] Branches =
    [
        (1, "branch=main", false),
        (2, "branch=release", false),
        (3, "branch=cure&base=p1-rev", true),
        (4, "branch=main", false),
        (5, "branch=stacked&base=cure", true),
        (6, "branch=main", true),
        (7, "branch=release", false),
        (8, "branch=stale&base=p4-rev", false),
        (9, "branch=fresh&base=main", true),
        (10, "branch=young", true),
        (11, "branch=lost&base=absent", false),
    ];

    private const string Flake = "pay~card timed out, ship=no boxes";
    private const string Failure = "pay=card timed out, ship=no boxes";

    private static readonly object Issue = new
    {
        bug = 12,
        summary = "Paying hangs",
        test = "pay",
        message = "timed out",
    };

    [Theory]
    [BothSizes]
    public async Task ARecurrenceAfterTheFixIsNewWhateverCameFirst(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        foreach (var order in new[] { "ifr", "rfi", "fri" })
        {
            var app = new Timeline(server, order);
            foreach (var step in order)
            {
                await (step switch
                {
                    'i' => server.PostAsync($"{app.Path}/known_issues", Issue),
                    'f' => DescribeAsync(server, app, 3, "Wait for the bank\n\nFixes #12, see bug 13"),
                    _ => RunAllAsync(app),
                });
            }

            await DescribeAsync(server, app, 3, "Wait for the bank\n\nFixes #12, see bug 13");
            Assert.Equal("pay flaky, ship inherited", await app.VerdictsAsync(2));
            Assert.Equal("pay new, ship inherited", await app.VerdictsAsync(4));
            var recurrence = (await app.HealthAsync(4)).GetProperty("failures")[0];
            Assert.Equal("Known issue 12 was fixed in p3-rev, and it has come back.", recurrence.Text("evidence"));
            Assert.Equal("p3-rev", recurrence.GetProperty("known_issues")[0].Text("fixed_in"));
            Assert.Equal(["12 p3-rev"], await app.RowsAsync("known_issues", "bug", "fixed_in"));
            Assert.Equal(
                ["Author 3 fixed 12", "admin added 12"],
                await app.RowsAsync("triage_changes", "who", "action", "subject"));
        }
    }

    [Theory]
    [BothSizes]
    public async Task ARecurrenceClosesTheGate(Size size)
    {
        var server = await shared.GetAsync(size, SendARecurrenceAsync);

        Assert.Equal(0, (await CommandRun.StartAsync(server, "gate", Revision(2), "--project", "app")).ExitCode);
        var gate = await CommandRun.StartAsync(server, "gate", Revision(4), "--project", "app");
        Assert.Equal((1, true), (gate.ExitCode, gate.Output.Contains("was fixed in p3-rev")));
    }

    [Theory]
    [BothSizes]
    public async Task TheListOfIssuesShowsTheFix(Size size)
    {
        var server = await shared.GetAsync(size, SendARecurrenceAsync);

        Assert.Contains(
            "\tp3-rev\t", (await CommandRun.StartAsync(server, "issues", "list", "--project", "app")).Output);
    }

    [Theory]
    [BothSizes]
    public async Task OnlyBranchesThatHaveTheFixAreHeldToIt(Size size)
    {
        var server = await shared.GetAsync(size, FixOnSomeBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(Branches.Where(each => each.HasFix).Select(each => each.Push), await HeldAsync(app));
    }

    [Theory]
    [BothSizes]
    public async Task TheFixingPushIsHeldToItsOwnClaim(Size size)
    {
        var server = await shared.GetAsync(size, FixOnSomeBranchesAsync);
        var app = new Timeline(server, "app");

        Assert.StartsWith(
            "This push says that it fixes", (await app.HealthAsync(3)).GetProperty("failures")[0].Text("evidence"));
    }

    [Theory]
    [BothSizes]
    public async Task AFixIsListedWithEachPushThatBroughtIt(Size size)
    {
        var server = await shared.GetAsync(size, FixOnSomeBranchesAsync);
        var app = new Timeline(server, "app");
        var id = Assert.Single(await server.ColumnAsync($"{P}/known_issues", "id"))!;

        Assert.Equal(
            ["p6-rev main commit-3", "p3-rev cure commit-3"],
            await app.RowsAsync($"known_issues/{id}/fixes", "revision", "branch", "commit"));
    }

    [Theory]
    [BothSizes]
    public async Task NeitherItsPushAgainNorAMergeBringsAWithdrawnFixBack(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await FixOnSomeBranchesAsync(server);
        var id = Assert.Single(await server.ColumnAsync($"{P}/known_issues", "id"))!;

        Assert.Equal(0, (await CommandRun.StartAsync(server, "issues", "reopen", id)).ExitCode);
        await DescribeAsync(server, app, 3, "fixes 12");
        await DescribeAsync(server, app, 9, "fixes 12", commit: "commit-3");

        Assert.Empty(await HeldAsync(app));
        Assert.Equal([null], await server.ColumnAsync($"{P}/known_issues", "fixed_in"));
    }

    [Theory]
    [BothSizes]
    public async Task AnotherCommitFixesAReopenedIssueUntilItIsReverted(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await FixOnSomeBranchesAsync(server);
        var id = Assert.Single(await server.ColumnAsync($"{P}/known_issues", "id"))!;

        Assert.Equal(0, (await CommandRun.StartAsync(server, "issues", "reopen", id)).ExitCode);
        await DescribeAsync(server, app, 3, "fixes 12");
        await DescribeAsync(server, app, 9, "fixes 12", commit: "commit-3");

        await DescribeAsync(server, app, 4, "Really resolve bug 12", commit: Samples.Revision);
        Assert.Equal([4, 6, 8, 9, 10], await HeldAsync(app));

        await DescribeAsync(
            server, app, 6, $"Revert \"Really resolve bug 12\"\n\nThis reverts commit {Samples.Revision}.");
        Assert.Equal([4, 8], await HeldAsync(app));
        Assert.Equal([null], await server.ColumnAsync($"{P}/known_issues", "fixed_in"));
        Assert.Equal(["fixed", "reopened", "fixed", "fixed", "added"], await app.RowsAsync("triage_changes", "action"));
    }

    [Theory]
    [BothSizes]
    public async Task AnIdAndItsUrlNameTheSameBug(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        var id = (await AddIssueAsync(server, "https://bugs.invalid/12")).Json.Text("id")!;
        await AddIssueAsync(server, "https://bugs.invalid/112");
        await AddIssueAsync(server, "https://bugs.invalid/7#note12");
        await app.RunAsync(1, Failure);
        await app.RunAsync(2, Failure);
        await DescribeAsync(server, app, 2, "Fixes #12, #13 and APP-14\n\nFixes https://bugs.invalid/15");
        await AddIssueAsync(server, "https://other.invalid/show?id=13");
        await AddIssueAsync(server, "https://bugs.invalid/APP-14");
        await AddIssueAsync(server, "15");

        string[] fixedBugs =
        [
            "https://bugs.invalid/APP-14", "https://other.invalid/show?id=13", "https://bugs.invalid/12",
        ];
        Assert.Equal(fixedBugs, await server.ColumnAsync($"{P}/known_issues?fixed_in=p2-rev", "bug"));
        Assert.Equal(fixedBugs, await server.ColumnAsync($"{P}/triage_changes?action=fixed", "subject"));
        Assert.Equal(["commit-2"], await app.RowsAsync($"known_issues/{id}/fixes", "commit"));
        Assert.Equal("pay new, ship inherited", await app.VerdictsAsync(2));
    }

    [Theory]
    [BothSizes]
    public async Task TheProjectsBugUrlSaysWhichTrackerAnIdBelongsTo(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        var id = (await AddIssueAsync(server, "https://bugs.invalid/12")).Json.Text("id")!;
        await AddIssueAsync(server, "https://bugs.invalid/112");
        await AddIssueAsync(server, "https://bugs.invalid/7#note12");
        await DescribeAsync(server, app, 2, "Fixes #12, #13 and APP-14\n\nFixes https://bugs.invalid/15");
        await AddIssueAsync(server, "https://other.invalid/show?id=13");
        await AddIssueAsync(server, "https://bugs.invalid/APP-14");
        await AddIssueAsync(server, "15");

        (await server.SendAsync(HttpMethod.Patch, P, new { bug_url = "https://bugs.invalid/{bug}" })).Expect(200);
        Assert.Equal(0, (await CommandRun.StartAsync(server, "issues", "reopen", id)).ExitCode);
        Assert.Equal(
            ["15", "https://bugs.invalid/APP-14"],
            await server.ColumnAsync($"{P}/known_issues?fixed_in=p2-rev", "bug"));
    }

    [Theory]
    [BothSizes]
    public async Task ARepositoryAndANumberNameThatRepositorysIssue(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        var id = (await AddIssueAsync(server, "https://bugs.invalid/12")).Json.Text("id")!;
        await AddIssueAsync(server, "https://bugs.invalid/112");
        await AddIssueAsync(server, "https://bugs.invalid/7#note12");
        await DescribeAsync(server, app, 2, "Fixes #12, #13 and APP-14\n\nFixes https://bugs.invalid/15");
        await AddIssueAsync(server, "https://other.invalid/show?id=13");
        await AddIssueAsync(server, "https://bugs.invalid/APP-14");
        await AddIssueAsync(server, "15");

        (await server.SendAsync(HttpMethod.Patch, P, new { bug_url = "https://bugs.invalid/{bug}" })).Expect(200);
        Assert.Equal(0, (await CommandRun.StartAsync(server, "issues", "reopen", id)).ExitCode);

        await AddIssueAsync(server, "https://git.invalid:8443/team/lib/issues/20");
        await AddIssueAsync(server, "https://git.invalid/other-team/lib/issues/20");
        await DescribeAsync(server, app, 3, "Fixes team/lib#20, team/tool#21 and team/app#22");
        await AddIssueAsync(server, "https://git.invalid/team/tool/-/issues/21");
        await AddIssueAsync(server, "22");
        (await server.SendAsync(HttpMethod.Patch, P, new { bug_url = "https://git.invalid/team/app/issues/{bug}" }))
            .Expect(200);

        Assert.Equal(
            ["22", "https://git.invalid/team/tool/-/issues/21", "https://git.invalid:8443/team/lib/issues/20"],
            await server.ColumnAsync($"{P}/known_issues?fixed_in=p3-rev", "bug"));
        Assert.Equal(5, await server.TotalAsync($"{P}/triage_changes?action=fixed"));
    }

    [Theory]
    [BothSizes]
    public async Task ACulpritRangeIsServedWithItsCommitsAndAuthors(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "pay");
        await app.RunAsync(3, "pay=card refused");
        await app.RunAsync(4, "pay=card refused");
        foreach (var push in new[] { 4, 3, 2, 1 })
        {
            await DescribeAsync(server, app, push, $"Change {push}\n\nIts reason");
        }

        var culprit = Assert.Single(await server.ListAsync($"{P}/pushes/p4-rev/culprits"));

        Assert.Equal(
            ("p1-rev", "p3-rev", "p2-rev"),
            (culprit.Text("last_good"), culprit.Text("first_bad"), culprit.Text("next_to_run")));
        Assert.Equal(
            ["Pusher", "Author 2", "Reviewer", "Author 3"],
            culprit.GetProperty("authors").EnumerateArray().Select(author => author.GetString()));
        var commits =
            culprit.GetProperty("suspects").EnumerateArray().SelectMany(
                push => push.GetProperty("commits").EnumerateArray());
        Assert.Equal(
            [
                "commit-2|Author 2|Change 2", "p2-rev|Reviewer|Tidy", "commit-3|Author 3|Change 3",
                "p3-rev|Reviewer|Tidy",
            ],
            commits.Select(commit => $"{commit.Text("revision")}|{commit.Text("author")}|{commit.Text("message")}"));
        Assert.Contains("Author 2", (await CommandRun.StartAsync(server, "culprits", "p4-rev")).Output);
    }

    private static async Task DescribeAsync(
        TestServer server, Timeline app, int push, string message, string? commit = null)
    {
        var revisions = new[]
        {
            new { revision = commit ?? $"commit-{push}", author = $"Author {push}", comment = message },
            new { revision = Revision(push), author = "Reviewer", comment = "Tidy" },
        };
        var item = new { author = "Pusher", push_timestamp = TimeOf(push), revisions };
        (await server.PostAsync($"{app.Path}/pushes", new[] { item })).Expect(200);
    }

    private static async Task RunAllAsync(Timeline app)
    {
        await app.RunAsync(4, Flake);
        await app.RunAsync(1, Flake);
        await app.RunAsync(2, Flake);
        await app.RunAsync(3, "pay, ship=no boxes");
    }

    private static async Task SendARecurrenceAsync(TestServer server)
    {
        var app = new Timeline(server, "app");

        (await server.PostAsync($"{P}/known_issues", Issue)).Expect(201);
        await DescribeAsync(server, app, 3, "Wait for the bank\n\nFixes #12, see bug 13");
        await RunAllAsync(app);
    }

    private static async Task<List<int>> HeldAsync(Timeline app)
    {
        var held = new List<int>();
        foreach (var (push, _, _) in Branches)
        {
            if ((await app.VerdictsAsync(push)).StartsWith("pay new", StringComparison.Ordinal))
            {
                held.Add(push);
            }
        }

        return held;
    }

    private static async Task FixOnSomeBranchesAsync(TestServer server)
    {
        var app = new Timeline(server, "app");

        (await server.PostAsync($"{P}/known_issues", Issue)).Expect(201);
        foreach (var (push, place, _) in Branches)
        {
            await app.RunAsync(push, Failure, $"job=unit&{place}");
        }

        await DescribeAsync(server, app, 3, "fixes 12");
        await DescribeAsync(server, app, 6, "fixes 12", commit: "commit-3");
        await DescribeAsync(server, app, 7, "Revert \"fixes 12\"");
    }

    private static async Task<Reply> AddIssueAsync(TestServer server, string bug) =>
        (await server.PostAsync($"{P}/known_issues", new { bug, summary = "Paying hangs", test = "pay" })).Expect(201);
}
