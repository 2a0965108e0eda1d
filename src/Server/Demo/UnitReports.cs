using System.Text;
using System.Xml.Linq;

namespace Logherd.Server.Demo;

/// <summary>Makes up the JUnit reports of the demo's service tests.</summary>
internal static class UnitReports
{
    public const string ExportSuite = "shop.orders.ExportTest";

    private const string RoundingMessage = "the sum lost a cent: expected 59.97, got 59.96";

    private static readonly Dictionary<string, string[]> Suites = new()
    {
        ["shop.cart.TotalTest"] = ["addsLines", "roundsToCents", "appliesTax", "isZeroWhenEmpty", "takesGiftCards"],
        ["shop.cart.StockTest"] = ["reservesItems", "releasesAfterTimeout", "refusesOversell"],
        ["shop.orders.ReceiptTest"] = ["listsLines", "showsTotal", "isTranslated", "hasOrderNumber"],
        [ExportSuite] = ["writesHeader", "quotesCommas", "keepsLastRow"],
        ["shop.search.IndexTest"] = ["findsByName", "findsBySynonym", "rebuilds", "ignoresCase", "ranksBySales"],
        ["shop.accounts.LoginTest"] = ["acceptsPassword", "locksAfterFiveTries", "expiresSession", "usesPasskey"],
    };

    public static DemoRun Run(DemoJob job)
    {
        var suites = Suites.Select(suite => new XElement(
            "testsuite",
            new XAttribute("name", suite.Key),
            suite.Value.Select(test => Case(job, suite.Key, test))));
        var report = new XElement("testsuites", new XComment(" Generated for Logherd's demo. "), suites);
        var result = report.Descendants("failure").Any() ? JobResults.TestFailed : JobResults.Success;
        return new DemoRun(job, result, [new DemoFile("junit.xml", Encoding.UTF8.GetBytes($"{report}\n"))]);
    }

    private static XElement Case(DemoJob job, string suite, string test)
    {
        var isSlowed = test is "rebuilds" or "findsBySynonym" && job.Push.Number >= DemoStory.Slowdown;
        var usual = 0.3 + (Math.Pow(DemoStory.Dice(test), 2) * 3);
        var seconds = usual * (isSlowed ? 3.5 : 1) * (0.9 + (job.Dice(test) * 0.2));
        return new XElement(
            "testcase",
            new XAttribute("classname", suite),
            new XAttribute("name", test),
            new XAttribute("time", Math.Round(seconds, 3)),
            Outcome(job, suite, test));
    }

    private static XElement? Outcome(DemoJob job, string suite, string test)
    {
        var push = job.Push;
        var isRoundingBroken = push.Number is >= DemoStory.RoundingBreaks and < DemoStory.RoundingFixed;
        var waited = 2000 + (int)(job.Dice("wait") * 90);
        return test switch
        {
            "usesPasskey" when job.Platform == DemoJobs.Linux => new XElement("skipped"),
            "roundsToCents" or "showsTotal" when isRoundingBroken => Fault("failure", RoundingMessage),
            "keepsLastRow" when push.Number >= DemoStory.ExportBreaks && job.Platform == DemoJobs.Windows =>
                Fault("failure", "the export ends in the middle of a row"),
            "takesGiftCards" when push.Branch == DemoStory.PullRequest =>
                Fault("failure", "the second gift card was not charged"),
            "releasesAfterTimeout" when job.Dice("flake") < 0.12 =>
                Fault("flakyFailure", $"the reservation was still held after {waited} ms"),
            _ => null,
        };

        XElement Fault(string kind, string message)
        {
            var stack = $"""
                org.opentest4j.AssertionFailedError: {message}
                    at org.junit.jupiter.api.Assertions.fail(Assertions.java:138)
                    at {suite}.{test}({suite.Split('.')[^1]}.java:{30 + test.Length})
                    at java.base/java.lang.reflect.Method.invoke(Method.java:580)
                """;
            object body = kind == "failure" ? stack : new XElement("stackTrace", stack);
            return new XElement(kind, new XAttribute("message", message), body);
        }
    }
}
