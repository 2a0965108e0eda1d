using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Triage;

/// <summary><c>logherd issues</c>: a project's known issues.</summary>
internal static class IssuesCommand
{
    public static Command Create() =>
        new("issues", "Keep a list of known issues") { List(), Add(), Import(), Reopen(), Remove(), Failures() };

    private static ListCommand List() =>
        new ListCommand(
            "list",
            "List known issues",
            "known_issues",
            "id",
            "bug",
            "resolution",
            "fixed_in",
            "fixed_branch",
            "summary",
            "test",
            "message",
            "message_regex")
            .Filter("--bug", "bug", "Only this bug")
            .Filter("--summary", "summary__contains", "Only those with this text in their summary");

    private static ClientCommand Add()
    {
        var bug = new Argument<string>("BUG") { Description = "Its id or URL" };
        Option<string>[] fields =
        [
            new("--summary") { Description = "What is wrong; a new issue needs one" },
            new("--test") { Description = "The test that it makes fail; * stands for any text" },
            new("--message") { Description = "A part of the failure's message" },
            new("--message-regex") { Description = "A pattern to find in the failure's message" },
            new("--resolution") { Description = "Such as FIXED; an empty one opens it again" },
        ];
        var command = new ClientCommand("add", "Add a known issue, or change the one with this bug") { bug };
        Array.ForEach(fields, command.Options.Add);
        return command.Runs(async call =>
        {
            var body = fields
                .Where(option => call.Parsed.GetValue(option) is not null)
                .ToDictionary(option => option.Name.TrimStart('-').Replace('-', '_'), call.Parsed.GetValue);
            body["bug"] = call.Parsed.GetValue(bug);
            var issue = await call.SendAsync(HttpMethod.Post, "known_issues", body);
            call.Printer.Result(issue, $"Known issue {issue.GetProperty("id")}: {issue.GetProperty("summary")}");
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Import()
    {
        var file = new Argument<string>("FILE") { Description = "JSON as Bugzilla's /rest/bug returns it" };
        return new ClientCommand("import", "Add or update the bugs of a list") { file }.Runs(async call =>
        {
            var bugs = JsonFile.Read(call.CommandEnvironment, call.Parsed.GetRequiredValue(file), json => json.Element);
            var counts = await call.SendAsync(HttpMethod.Post, "known_issues/import", bugs);
            var summary = string.Join(", ", counts.EnumerateObject().Select(count => $"{count.Value} {count.Name}"));
            call.Printer.Result(counts, summary);
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Reopen()
    {
        var id = IssueId();
        return new ClientCommand("reopen", "Say that an issue's fixes did not work") { id }.Runs(async call =>
        {
            var issue = await call.SendAsync(HttpMethod.Post, $"known_issues/{call.Parsed.GetValue(id)}/reopen");
            call.Printer.Result(issue, $"Known issue {issue.GetProperty("id")} is open: {issue.GetProperty("summary")}");
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Remove()
    {
        var id = IssueId();
        return new ClientCommand("remove", "Remove a known issue") { id }.Runs(async call =>
        {
            var removed = call.Parsed.GetValue(id);
            await call.SendAsync(HttpMethod.Delete, $"known_issues/{removed}");
            call.Printer.Result(new { removed }, $"Removed known issue {removed}.");
            return ExitCodes.Success;
        });
    }

    private static ListCommand Failures()
    {
        var id = IssueId();
        Column[] columns = ["revision", "job_name", "platform", "test", "message"];
        return new ListCommand("failures", "List the failures that an issue's rule matches", Path, columns) { id };

        string Path(ClientCall call) => $"known_issues/{call.Parsed.GetValue(id)}/failures";
    }

    private static Argument<long> IssueId() => new("ID") { Description = "The id that 'logherd issues list' shows" };
}
