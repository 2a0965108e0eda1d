using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

/// <summary>Data for the pages that look across pushes. Its names hold markup, which must stay text.</summary>
internal static class TrendSamples
{
    public const string Markup = "<img src=x onerror=alert(1)><b>bold</b>";
    public const string Flaky = $"pays {Markup} & 100%";

    public static async Task CheckAsync(Tab tab)
    {
        await Expect(tab.Main.Locator("img")).ToHaveCountAsync(0);
        await tab.CheckAsync();
    }

    /// <summary>Three pushes. On the second, one test fails and then passes when its job is run again.</summary>
    public static async Task SendHistoryAsync(TestServer server)
    {
        var name = System.Security.SecurityElement.Escape(Flaky);
        foreach (var (run, (push, fails)) in new[] { (1, false), (2, true), (2, false), (3, false) }.Index())
        {
            var failure = $"""<failure message="the card was refused after 31 ms"><![CDATA[{Markup}]]></failure>""";
            var report = $"""
                <testsuite id="{run}">
                <testcase name="{name}" time="0.{push}">{(fails ? failure : "")}</testcase>
                <testcase name="shard 10" time="9"/><testcase name="shard 2" time="4"/>
                </testsuite>
                """;
            await server.PushAsync(push, "Change the cart");
            await server.ReportAsync(report, $"revision={Revision(push)}&job=unit&platform=linux");
        }
    }

    /// <summary>A series that steps up by half at the middle one of 31 pushes.</summary>
    public static async Task SendMetricsAsync(TestServer server)
    {
        var posts = Enumerable.Range(0, 31).Select(push => new
        {
            revision = $"{push + 100}".PadRight(40, 'd'),
            pushed_at = 1_600_000_000 + (push * 3600),
            values = new[] { new { suite = $"size {Markup}", unit = Markup, value = push < 15 ? 100 : 150 } },
        });
        (await server.PostAsync($"{P}/metrics", posts.ToList())).Expect(200);
    }
}
