using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Lists;

/// <summary><c>logherd pushes</c>, <c>jobs</c> and <c>failures</c>.</summary>
internal static class ResultCommands
{
    private const string Revision = "Only this push; the start of its revision will do";
    private const string Branch = "Only this branch";
    private const string Platform = "Only this platform";
    private const string Since = "Only from this time on, such as 2026-01-31T12:00:00Z";

    public static Command Pushes() =>
        new ListCommand(
            "pushes",
            "List pushes, newest first",
            "pushes",
            ["revision", "branch", "author", "pushed_at", "jobs", "failures"])
            .Filter("--revision", "revision", Revision)
            .Filter("--branch", "branch", Branch)
            .Filter("--author", "author", "Only pushes by this author")
            .Filter("--since", "pushed_at__ge", Since);

    public static Command Jobs() =>
        new ListCommand(
            "jobs",
            "List jobs, latest first",
            "jobs",
            ["revision", "name", "platform", "state", "result", "tests", "failures", "guid"])
            .Filter("--revision", "revision", Revision)
            .Filter("--branch", "branch", Branch)
            .Filter("--job", "name", "Only jobs of this name")
            .Filter("--platform", "platform", Platform)
            .Filter("--state", "state", "Only pending, running or completed jobs")
            .Filter("--result", "result", "Only this result, such as success, testfailed or busted")
            .Filter("--since", "time__ge", Since);

    public static Command Failures() =>
        new ListCommand(
            "failures",
            "List failures, latest job first",
            "failures",
            ["revision", "job_name", "test", "subtest", "status", new Column("message") { Width = 120 }])
            .Filter("--revision", "revision", Revision)
            .Filter("--branch", "branch", Branch)
            .Filter("--job", "job_name", "Only jobs of this name")
            .Filter("--guid", "job_guid", "Only the job with this guid")
            .Filter("--test", "test", "Only this test; for a part of a name, use --where 'test~PART'")
            .Filter("--platform", "platform", Platform)
            .Filter("--since", "time__ge", Since);
}
