namespace Logherd.Commands.Analytics;

/// <summary>The commands that ask about verdicts, histories, flakiness, clusters and durations.</summary>
internal static class AnalyticsCommands
{
    private static readonly Filter Test = new("--test", "test", "Only this test");
    private static readonly Filter[] Window =
    [
        Filter.Branch,
        new("--pushes", "pushes", "Read this many of the latest pushes"),
        new("--until", "until", "Read the pushes up to this revision"),
    ];

    public static Command Health()
    {
        var command = new ClientCommand(
            "health", "Tell a push's outcome, and which of its failures are new", example: "5f1c0de");
        var revision = new RevisionInput(command);
        return command.Runs(async call =>
        {
            HealthText.Print(call.Printer, await call.GetAsync(revision.PathOf(call, "health")));
            return ExitCodes.Success;
        });
    }

    public static Command Override()
    {
        var command = new ClientCommand(
            "override", "Open the gate for what blocks a push now", example: "5f1c0de --reason 'The mirror is down'");
        var revision = new RevisionInput(command);
        var reason = new Flag<string>("--reason TEXT", "Why; it is shown with the token's name") { Required = true };
        command.Add(reason);
        return command.Runs(async call =>
        {
            var body = new { Reason = call.Given(reason) ?? throw new UsageException("--reason must say why.") };
            var health = await call.SendAsync(HttpMethod.Post, revision.PathOf(call, "override"), body);
            HealthText.Print(call.Printer, health);
            return ExitCodes.Success;
        });
    }

    public static Command Culprits()
    {
        var command = new ListCommand(
            "culprits", "Find the last good and the first bad push for each failure of a push", example: "5f1c0de");
        var revision = new RevisionInput(command);
        var authors = Column.Joined("authors");
        return command.FilterBy(Test, Filter.Platform).Reads(
            call => revision.PathOf(call, "culprits"),
            ["test", "job_name", "platform", "last_good", "first_bad", "suspect_count", authors, "next_to_run"]);
    }

    public static Command Compare()
    {
        var first = new Operand<string>("BEFORE", "A revision; one alone is compared with its baseline");
        var second = new Operand<string?>("[AFTER]", "A revision");
        var jobs = new Flag<bool>("--jobs", "The arguments are the guids of two jobs");
        var command = new ListCommand("compare", "Compare two pushes or jobs test by test", example: "5f1c0de 9a7b3c1");
        command.Add(first, second, jobs);
        return command
            .Reads(FindPath, ["change", "test", "platform", "job_name", "before", "after", "before_ms", "after_ms"])
            .FilterBy("--change", "change", "Only this change, such as newly_failing, fixed, added, gone or slower");

        string FindPath(ClientCall call)
        {
            var (before, after) = call.Get(second) is { } given ? (call.Get(first), given) : (null, call.Get(first));
            var kind = call.Get(jobs) ? "jobs" : "pushes";
            return QueryPath.Of($"{kind}/{Uri.EscapeDataString(after)}/compare", ("with", before));
        }
    }

    public static Command History()
    {
        var test = new Operand<string>("TEST", "The test's whole name");
        return new ListCommand("history", "List the runs of a test, latest push first", example: "login.js") { test }
            .FilterBy([.. Window, Filter.Platform])
            .Reads(
                call => QueryPath.Of("history", ("test", call.Get(test))),
                ["revision", "branch", "platform", "job_name", "outcome", "status", "duration_ms", "message"]);
    }

    public static Command Flaky() =>
        new ListCommand("flaky", "Rank the flaky tests", example: "--branch main --limit 10")
            .Reads("flaky", ["test", "platform", "flakes", "runs", "rate", "rate_low", "rate_high", "message"])
            .FilterBy([.. Window, Test, Filter.Platform]);

    public static Command Clusters() =>
        new ListCommand("clusters", "Group failures by signature", example: "--pushes 50")
            .Reads("clusters", ["signature", "count", "tests", "trend", "last_seen_at", "text"])
            .FilterBy(Window);

    public static Command Slowest() =>
        new ListCommand("slowest", "List the slowest tests", example: "--limit 20")
            .Reads("slowest", ["test", "platform", "runs", "median_ms", "max_ms"])
            .FilterBy(Window);

    public static Command Slowdowns() =>
        new ListCommand("slowdowns", "List the tests that are getting slower", example: "--branch main")
            .Reads("slowdowns", ["test", "platform", "before_ms", "after_ms", "since"])
            .FilterBy(Window);

    public static Command Signatures() => new("signatures", "Compute the signatures of failures after an upgrade")
    {
        new ClientCommand("rerun", "Compute the project's signatures again", example: "").Runs(RerunAsync),
    };

    private static async Task<int> RerunAsync(ClientCall call)
    {
        var summary = await call.SendAsync(HttpMethod.Post, "signatures/rerun");
        var logs = Plural.Count(summary.Number("logs"), "log");
        var changed = Plural.Count(summary.Number("changed"), "signature");
        return call.Succeed(summary, $"Read {logs} with version {summary.Text("version")}; {changed} changed.");
    }
}
