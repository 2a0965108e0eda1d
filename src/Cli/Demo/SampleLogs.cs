using System.Text;
using Logherd.Store;

namespace Logherd.Cli;

/// <summary>Makes up the mozlog raw logs of the demo. The same push and suite always give the same bytes.</summary>
internal static class SampleLogs
{
    public const string BrokenTest = "checkout/test_coupon_applies.js";
    public const int BreakingPush = 3;

    public static readonly string[] Suites = ["checkout", "search"];
    public static readonly string[] Platforms = ["linux64", "windows11"];

    private const string FlakyTest = "search/test_suggestion_expires.js";

    private static readonly string[] Subjects = ["cart", "coupon", "address", "receipt", "suggestion", "filter"];
    private static readonly string[] Behaviours = ["loads", "applies", "expires", "validates", "updates"];

    public static (byte[] Log, bool HasFailures) Write(int push, string suite, string platform, long startedAt)
    {
        var tests = Subjects.SelectMany(_ => Behaviours, (subject, behaviour) => $"{suite}/test_{subject}_{behaviour}.js").ToList();
        var durations = new Random((push * 31) + platform.Length);
        var time = startedAt;
        List<object> records = [new { action = "suite_start", time, tests }];
        foreach (var test in tests)
        {
            records.Add(new { action = "test_start", time, test });
            time += durations.Next(20, 900);
            if (FailureOf(test, push, platform) is var (subtest, message))
            {
                records.Add(new { action = "test_status", time, test, subtest, status = "FAIL", expected = "PASS", message });
            }

            records.Add(new { action = "test_end", time, test, status = "OK" });
        }

        records.Add(new { action = "suite_end", time });
        var log = Encoding.UTF8.GetBytes(string.Concat(records.Select(record => Json.Write(record) + "\n")));
        return (log, tests.Exists(test => FailureOf(test, push, platform) is not null));
    }

    private static (string Subtest, string Message)? FailureOf(string test, int push, string platform) => test switch
    {
        BrokenTest when push >= BreakingPush => ("the total is reduced", "got 40.00, expected 36.00"),
        FlakyTest when push % 3 == 1 && platform == Platforms[1] => ("the list closes", "timed out after 5000 ms"),
        _ => null,
    };
}
