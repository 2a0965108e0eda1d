namespace Logherd.Commands.Triage;

/// <summary><c>logherd issues</c>: a project's known issues.</summary>
internal static class IssuesCommand
{
    public static Command Create() =>
        new("issues", "Keep a list of known issues") { List(), Add(), Import(), Reopen(), Remove(), Failures() };

    private static ListCommand List() =>
        new ListCommand("list", "List known issues", example: "--summary timeout")
            .Reads(
                "known_issues",
                ["id", "bug", "resolution", "fixed_in", "fixed_branch", "summary", "test", "message", "message_regex"])
            .FilterBy("--bug", "bug", "Only this bug")
            .FilterBy("--summary", "summary__contains", "Only those with this text in their summary");

    private static ClientCommand Add()
    {
        var bug = new Operand<string>("BUG", "Its id or URL");
        Flag<string>[] fields =
        [
            new("--summary SUMMARY", "What is wrong; a new issue needs one"),
            new("--test TEST", "The test that it makes fail; * stands for any text"),
            new("--message MESSAGE", "A part of the failure's message"),
            new("--message-regex PATTERN", "A pattern to find in the failure's message"),
            new("--resolution RESOLUTION", "Such as FIXED; an empty one opens it again"),
        ];
        var command = new ClientCommand(
            "add",
            "Add a known issue, or change the one with this bug",
            example: "4711 --summary 'Login times out' --test login.js") { bug };
        command.Add(fields);
        return command.Runs(async call =>
        {
            var body = fields
                .Where(option => call.Get(option) is not null)
                .ToDictionary(option => option.Name.TrimStart('-').Replace('-', '_'), call.Get);
            body["bug"] = call.Get(bug);
            var issue = await call.SendAsync(HttpMethod.Post, "known_issues", body);
            return call.Succeed(issue, $"Known issue {issue.Text("id")}: {issue.Text("summary")}");
        });
    }

    private static ClientCommand Import()
    {
        var file = new Operand<string>("FILE", "JSON as Bugzilla's /rest/bug returns it");
        var command = new ClientCommand("import", "Add or update the bugs of a list", example: "bugs.json") { file };
        return command.Runs(async call =>
        {
            var bugs = JsonFile.Read(call.CommandEnvironment, call.Get(file), json => json.Element);
            var counts = await call.SendAsync(HttpMethod.Post, "known_issues/import", bugs);
            var summary = string.Join(", ", counts.EnumerateObject().Select(count => $"{count.Value} {count.Name}"));
            return call.Succeed(counts, summary);
        });
    }

    private static ClientCommand Reopen()
    {
        var id = IssueId();
        var command = new ClientCommand("reopen", "Say that an issue's fixes did not work", example: "7") { id };
        return command.Runs(async call =>
        {
            var issue = await call.SendAsync(HttpMethod.Post, $"known_issues/{call.Get(id)}/reopen");
            return call.Succeed(issue, $"Known issue {issue.Text("id")} is open: {issue.Text("summary")}");
        });
    }

    private static ClientCommand Remove()
    {
        var id = IssueId();
        return new ClientCommand("remove", "Remove a known issue", example: "7") { id }.Runs(async call =>
        {
            var removed = call.Get(id);
            await call.SendAsync(HttpMethod.Delete, $"known_issues/{removed}");
            return call.Succeed(new { removed }, $"Removed known issue {removed}.");
        });
    }

    private static ListCommand Failures()
    {
        var id = IssueId();
        return new ListCommand("failures", "List the failures that an issue's rule matches", example: "7") { id }
            .Reads(
                call => $"known_issues/{call.Get(id)}/failures",
                ["revision", "job_name", "platform", "test", "message"]);
    }

    private static Operand<long> IssueId() => new("ID", "The id that 'logherd issues list' shows");
}
