using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Analytics;

/// <summary>The commands that ask about verdicts, histories, flakiness, clusters and durations.</summary>
internal static class AnalyticsCommands
{
    public static IEnumerable<Command> All() =>
    [
        Health(), new GateCommand(), Culprits(), Compare(), History(),
        Flaky(), Clusters(), Slowest(), Slowdowns(), Signatures(),
    ];

    private static ClientCommand Health()
    {
        var command = new ClientCommand("health", "Tell which failures of a push are new, inherited, flaky or infra");
        var revision = new RevisionInput(command);
        return command.Runs(async call =>
        {
            HealthText.Print(call.Printer, await call.GetAsync(revision.PathOf(call, "health")));
            return ExitCodes.Success;
        });
    }

    private static ListCommand Culprits()
    {
        RevisionInput? revision = null;
        var authors =
            new Column("authors") { Value = row => string.Join(", ", row.GetProperty("authors").EnumerateArray()) };
        var command = new ListCommand(
            "culprits",
            "Find the last good and the first bad push for each failure of a push",
            call => revision!.PathOf(call, "culprits"),
            "test", "job_name", "platform", "last_good", "first_bad", "suspect_count", authors, "next_to_run");
        revision = new RevisionInput(command);
        return command.Filter("--test", "test", "Only this test")
            .Filter("--platform", "platform", "Only this platform");
    }

    private static ListCommand Compare()
    {
        var first = new Argument<string>("BEFORE") { Description = "A revision; one alone is compared with its baseline" };
        var second = new Argument<string?>("AFTER") { Description = "A revision", Arity = ArgumentArity.ZeroOrOne };
        var jobs = new Option<bool>("--jobs") { Description = "The arguments are the guids of two jobs" };
        var command = new ListCommand(
            "compare",
            "Compare two pushes or jobs test by test",
            FindPath,
            "change", "test", "platform", "job_name", "before", "after", "before_ms", "after_ms");
        command.Add(first);
        command.Add(second);
        command.Add(jobs);
        return command.Filter(
            "--change", "change", "Only this change, such as newly_failing, fixed, added, gone or slower");

        string FindPath(ClientCall call)
        {
            var (before, after) = call.Parsed.GetValue(second) is { } given
                ? (call.Parsed.GetValue(first), given)
                : (null, call.Parsed.GetRequiredValue(first));
            var kind = call.Parsed.GetValue(jobs) ? "jobs" : "pushes";
            return QueryPath.Of($"{kind}/{Uri.EscapeDataString(after)}/compare", ("with", before));
        }
    }

    private static ListCommand History()
    {
        var test = new Argument<string>("TEST") { Description = "The test's whole name" };
        var command = new ListCommand(
            "history",
            "List the runs of a test, latest push first",
            call => QueryPath.Of("history", ("test", call.Parsed.GetValue(test))),
            "revision", "branch", "platform", "job_name", "outcome", "status", "duration_ms", "message") { test };
        return command.WithWindow().Filter("--platform", "platform", "Only this platform");
    }

    private static ListCommand Flaky() =>
        new ListCommand("flaky", "Rank the flaky tests", "flaky", "test", "platform", "flakes", "runs", "rate",
            "rate_low", "rate_high", "message")
            .WithWindow()
            .Filter("--test", "test", "Only this test")
            .Filter("--platform", "platform", "Only this platform");

    private static ListCommand Clusters() =>
        new ListCommand("clusters", "Group failures by signature", "clusters", "signature", "count", "tests", "trend",
            "last_seen_at", "text")
            .WithWindow();

    private static ListCommand Slowest() =>
        new ListCommand(
            "slowest", "List the slowest tests", "slowest", "test", "platform", "runs", "median_ms", "max_ms")
            .WithWindow();

    private static ListCommand Slowdowns() =>
        new ListCommand("slowdowns", "List the tests that are getting slower", "slowdowns", "test", "platform",
            "before_ms", "after_ms", "since")
            .WithWindow();

    private static Command Signatures()
    {
        var rerun = new ClientCommand("rerun", "Compute the project's signatures again, after an upgrade");
        rerun.Runs(async call =>
        {
            var summary = await call.SendAsync(HttpMethod.Post, "signatures/rerun");
            var logs = Printer.Count(summary.GetProperty("logs").GetInt64(), "log");
            var changed = Printer.Count(summary.GetProperty("changed").GetInt64(), "signature");
            call.Printer.Result(
                summary, $"Read {logs} with version {summary.GetProperty("version")}; {changed} changed.");
            return ExitCodes.Success;
        });
        return new Command("signatures", "Compute the signatures of failures again, after an upgrade") { rerun };
    }

    private static ListCommand WithWindow(this ListCommand command) => command
        .Filter("--branch", "branch", "Read only this branch")
        .Filter("--pushes", "pushes", "Read this many of the latest pushes")
        .Filter("--until", "until", "Read the pushes up to this revision");
}
