using System.Text;
using static System.FormattableString;

namespace Logherd.Server.Demo;

/// <summary>
/// Makes up what a browser test job of the demo leaves: a mozlog, a mozharness log, perhaps a screenshot.
/// </summary>
internal sealed class BrowserLogs(DemoJob job)
{
    public const string BrokenTest = "checkout/test_coupon_applies.js";
    public const string FlakyTest = "search/test_suggestion_closes.js";
    public const string FlakyMessage = "the list was still open";

    private static readonly string[] CheckoutSubjects = ["cart", "coupon", "address", "payment", "receipt"];
    private static readonly string[] SearchSubjects = ["suggestion", "filter", "results", "history"];
    private static readonly string[] Behaviours = ["loads", "applies", "updates", "closes"];

    private readonly StringBuilder _records = new();
    private readonly StringBuilder _text = new();
    private DateTimeOffset _time = job.Start;
    private int _failures;

    private long Time => _time.ToUnixTimeMilliseconds();

    public static DemoRun Run(DemoJob job)
    {
        var logs = new BrowserLogs(job);
        logs.Step("install", logs.Install);
        logs.Step("run-tests", logs.RunSuite);
        List<DemoFile> files = [new("browser_raw.log", Encoding.UTF8.GetBytes(logs._records.ToString()))];

        // Each file makes the start longer, and few will open the console of an old job that passed.
        if (logs._failures > 0 || job.Push.Number >= DemoStory.ExportBreaks)
        {
            files.Add(new DemoFile("live_backing.log", Encoding.UTF8.GetBytes(logs._text.ToString())));
        }

        if (job.Type == DemoJobs.Checkout && job.Push.IsOnDefaultBranch(DemoStory.Latest))
        {
            files.Add(Screenshot());
        }

        return new DemoRun(job, logs._failures > 0 ? JobResults.TestFailed : JobResults.Success, files);
    }

    private static DemoFile Screenshot()
    {
        using var resource = typeof(BrowserLogs).Assembly.GetManifestResourceStream("checkout.png")!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return new DemoFile("test_coupon_applies.png", content);
    }

    private void Step(string name, Action run)
    {
        Line("INFO", Invariant($"[mozharness: {_time:yyyy-MM-dd HH:mm:ss.ffffff}Z] Running {name} step."));
        run();
        Line("INFO", Invariant($"[mozharness: {_time:yyyy-MM-dd HH:mm:ss.ffffff}Z] Finished {name} step (success)"));
    }

    private void Install()
    {
        Line("INFO", "This log was generated for Logherd's demo.");
        Line("DEBUG", $"Unpacking shop-{job.Push.Revision[..12]}.tar.zst on {job.Machine}");
        _time = _time.AddSeconds(35);
        Line("WARNING", "The browser profile is from an older version, and will be made again.");
    }

    private void RunSuite()
    {
        var (folder, subjects) = job.Type == DemoJobs.Checkout
            ? ("checkout", CheckoutSubjects)
            : ("search", SearchSubjects);
        var tests = subjects
            .SelectMany(_ => Behaviours, (subject, verb) => $"{folder}/test_{subject}_{verb}.js")
            .ToList();
        Record(new { action = "suite_start", Time, tests });
        Record(new { action = "log", Time, level = "INFO", message = "This log was generated for Logherd's demo." });
        tests.ForEach(RunTest);
        Record(new { action = "suite_end", Time });
        var totals = $"<b>{tests.Count - _failures}</b> passed, {_failures} failed";
        Line("INFO", $"TinderboxPrint: {job.Type.Name}<br/>{totals}");
        Line(_failures > 0 ? "WARNING" : "INFO", _failures > 0 ? "# TBPL WARNING #" : "# TBPL SUCCESS #");
    }

    private void RunTest(string test)
    {
        var milliseconds = (int)((1500 + (DemoStory.Dice(test) * 7000)) * (0.9 + (job.Dice(test) * 0.2)));
        Record(new { action = "test_start", Time, test });
        Line("INFO", $"TEST-START | {test}");
        _time = _time.AddMilliseconds(milliseconds);
        if (FailureOf(test) is var (subtest, message))
        {
            var stack = $"check@tests/harness/assert.js:41:11\nrun@tests/{test}:{test.Length}:5";
            var (status, expected) = ("FAIL", "PASS");
            Record(new { action = "test_status", Time, test, subtest, status, expected, message, stack });
            Line("ERROR", $"TEST-UNEXPECTED-FAIL | {test} | {subtest} - {message}");
            _failures++;
        }

        Record(new { action = "test_end", Time, test, status = "OK" });
        Line("INFO", $"TEST-OK | {test} | took {milliseconds}ms");
    }

    private (string Subtest, string Message)? FailureOf(string test) => test switch
    {
        _ when job.IsInOutage && job.Dice($"outage {test}") < 0.2 =>
            ("the page opens", "could not write the browser profile: No space left on device"),
        BrokenTest when job.Push.IsOnDefaultBranch(DemoStory.Latest) =>
            ("the total is reduced", "the coupon took nothing off: got 44.90, expected 40.90"),
        FlakyTest when job.Platform == DemoJobs.Windows
            && (job.Dice("flake") < 0.2 || job.Push.IsOnDefaultBranch(DemoStory.Latest)) =>
            ("Escape closes the list", $"{FlakyMessage} after {5000 + (int)(job.Dice("wait") * 60)} ms"),
        "search/test_filter_updates.js" when job.Dice("race") < 0.05 =>
            ("the count follows the filter", "the element is no longer attached to the page"),
        _ => null,
    };

    private void Record(object record) => _records.Append(Json.Write(record)).Append('\n');

    private void Line(string level, string text) => _text.Append(Invariant($"{_time:HH:mm:ss} {level,8} - {text}\n"));
}
