using System.Security;

namespace Logherd.Server.Tests;

/// <summary>
/// Sends small histories through the reports route. Push n has the revision pn-rev, and was made on day n.
/// </summary>
internal sealed class Timeline(TestServer server, string project)
{
    private int _reports;

    public string Path => $"/api/v1/projects/{project}";

    public static string Revision(int push) => $"p{push}-rev";

    public static long TimeOf(int push) => 1_700_000_000 + (push * 86_400);

    /// <param name="push">The push's number.</param>
    /// <param name="tests">Between commas: <c>name</c> passes, <c>name=message</c> fails, <c>name@3</c> takes 3 s,
    /// <c>name-</c> is skipped and <c>name~message</c> passes on retry.</param>
    /// <param name="query">More parameters.</param>
    public Task<JsonElement> RunAsync(int push, string tests, string query = "job=unit") =>
        SendAsync(
            push, $"<testsuite id='{_reports++}'>{string.Concat(tests.Split(", ").Select(ToCase))}</testsuite>", query);

    public Task<JsonElement> SendAsync(int push, string report, string query) =>
        server.ReportAsync(
            report, $"revision={Revision(push)}&pushed_at={TimeOf(push)}&{query}", project);

    public async Task<JsonElement> HealthAsync(int push) =>
        (await server.GetAsync($"{Path}/pushes/{Revision(push)}/health")).Expect(200).Json;

    /// <summary>Each finding as its test, or else its job, and its verdict.</summary>
    public async Task<string> VerdictsAsync(int push)
    {
        var failures = (await HealthAsync(push)).GetProperty("failures").EnumerateArray();
        return string.Join(", ", failures.Select(
            each => $"{each.Text("test") ?? each.Text("job_name")} {each.Text("verdict")}").Order());
    }

    /// <summary>Some fields of each row of a list.</summary>
    public async Task<List<string>> RowsAsync(string list, params string[] fields) =>
        (await server.ListAsync($"{Path}/{list}"))
            .ConvertAll(row => string.Join(' ', fields.Select(field => row.Text(field))).Trim());

    private static string ToCase(string test)
    {
        var end = test.IndexOfAny(['=', '@', '-', '~']);
        if (end < 0)
        {
            return $"<testcase name='{test}'/>";
        }

        var rest = SecurityElement.Escape(test[(end + 1)..]);
        return $"<testcase name='{test[..end]}'" + test[end] switch
        {
            '=' => $"><failure message='{rest}'/></testcase>",
            '~' => $"><flakyFailure message='{rest}'/></testcase>",
            '-' => "><skipped/></testcase>",
            _ => $" time='{rest}'/>",
        };
    }
}
