using System.Security;

namespace Logherd.Web.Tests;

/// <summary>Sends pushes, reports and jobs to the project "app". Push n was made on day n.</summary>
internal static class SmallHistory
{
    public const string Pushes = "/projects/app";

    public static string Revision(int push) => $"{push}".PadRight(40, 'c');

    public static Task PushAsync(
        this TestClient server, int push, string message, string author = "dev", string branch = "main")
    {
        var commit = new { revision = Revision(push), author, comment = message };
        var pushedAt = 1_700_000_000 + (push * 86_400);
        return server.CollectAsync("pushes", new { pushed_at = pushedAt, branch, revisions = new[] { commit } });
    }

    /// <summary>A JUnit report. A test without a message passes.</summary>
    public static Task<JsonElement> TestsAsync(
        this TestClient server, int push, string guid, params (string Test, string? Message)[] tests)
    {
        var cases = tests.Select(test => $"<testcase name=\"{SecurityElement.Escape(test.Test)}\">"
            + (test.Message is null
                ? ""
                : $"<failure message=\"{SecurityElement.Escape(test.Message)}\">at Cart.Add()</failure>")
            + "</testcase>\n");
        var report = $"<testsuite id=\"{push}\">\n{string.Concat(cases)}</testsuite>";
        return server.ReportAsync(
            report, $"revision={Revision(push)}&job=unit&platform=linux&guid={Uri.EscapeDataString(guid)}");
    }

    /// <summary>A job envelope. The status is a result, or else running or pending.</summary>
    public static object Job(int push, string guid, string name, string status, string platform = "linux", int tier = 1)
    {
        var isEnded = status is not ("running" or "pending");
        var job = new
        {
            job_guid = guid,
            name,
            tier,
            state = isEnded ? "completed" : status,
            result = isEnded ? status : null,
            machine_platform = new { platform },
        };
        return new { revision = Revision(push), job };
    }

    public static async Task CollectAsync(this TestClient server, string collection, params object[] items)
    {
        var reply = await server.PostAsync($"{TestClient.P}/{collection}", items);
        Assert.Equal("[]", reply.Expect(200).Json.Text("rejected"));
    }
}
