namespace Logherd.Commands.Lists;

/// <summary><c>logherd pushes</c>, <c>jobs</c>, <c>failures</c> and <c>logs</c>.</summary>
internal static class ResultCommands
{
    public static Command Pushes() =>
        new ListCommand("pushes", "List pushes, newest first", example: "--branch main") { PageSize = 100 }
            .Reads("pushes", ["revision", "branch", "author", "pushed_at", "jobs", "failures", "outcome"])
            .FilterBy(Filter.Revision, Filter.Branch, Filter.Since with { Parameter = "pushed_at__ge" })
            .FilterBy("--author", "author", "Only pushes by this author");

    public static Command Jobs() =>
        new ListCommand("jobs", "List jobs, latest first", example: "--where 'failures>0' --order -failures")
            .Reads("jobs", ["revision", "name", "platform", "state", "result", "tests", "failures", "guid"])
            .FilterBy(Filter.Revision, Filter.Branch, Filter.Job with { Parameter = "name" })
            .FilterBy(Filter.Platform, Filter.Since)
            .FilterBy("--state", "state", "Only pending, running or completed jobs")
            .FilterBy("--result", "result", "Only this result, such as success, testfailed or busted");

    public static Command Failures() =>
        new ListCommand("failures", "List failures, latest job first", example: "--revision 5f1c0de --job unit")
            .Reads("failures", ["revision", "job_name", "test", "subtest", "status", new("message") { Width = 120 }])
            .FilterBy(Filter.OfJobRows)
            .FilterBy("--test", "test", "Only this test; for a part of a name, use --where 'test~PART'");

    public static Command Logs() =>
        new ListCommand("logs", "List logs, latest first", example: "--status failed")
            .Reads("logs", ["id", "revision", "job_name", "name", "parse_status", "format", "lines", "error"])
            .FilterBy(Filter.Revision, Filter.Job, Filter.JobGuid)
            .FilterBy("--status", "parse_status", "Only live, pending, parsed, failed, blocked or skipped logs");
}
