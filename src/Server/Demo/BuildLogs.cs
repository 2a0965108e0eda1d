using System.Text;
using static System.FormattableString;

namespace Logherd.Server.Demo;

/// <summary>Makes up the text logs of the demo's builds and measurements, in the manner of GitHub Actions.</summary>
internal sealed class BuildLogs(DemoJob job)
{
    private const string Green = "\e[1;32m";
    private const string Red = "\e[1;31m";
    private const string Yellow = "\e[1;33m";
    private const string Blue = "\e[1;34m";
    private const string Plain = "\e[0m";

    private static readonly string[] Areas =
        ["money", "tax", "stock", "cart", "coupon", "address", "order", "receipt", "index", "facet", "login", "mail"];

    private static readonly string[] Layers = ["types", "store", "rules", "events", "api", "pages"];

    private readonly StringBuilder _text = new();
    private DateTimeOffset _time = job.Start;

    public static DemoRun Run(DemoJob job)
    {
        var log = new BuildLogs(job);
        log.SetUp();
        log.Compile();
        if (job.Push.IsOnDefaultBranch(DemoStory.CompileError) && job.Platform == DemoJobs.Windows)
        {
            log.FailToCompile();
            return log.End(JobResults.Busted);
        }

        log.Package();
        return log.End(JobResults.Success);
    }

    public static DemoRun Measure(DemoJob job)
    {
        var log = new BuildLogs(job);
        var startup = (job.Push.Number >= DemoStory.Slowdown ? 535 : 410) + (job.Dice("startup") * 24);
        var search = 36 + (job.Dice("search") * 5);
        log.SetUp();
        log.Step("scripts/measure --runs 20");
        log.Line(Invariant($"median start-up: {startup:F1} ms"), seconds: 40);
        log.Line(Invariant($"median first search: {search:F1} ms"), seconds: 30);
        log.Report("shop", ("startup", startup, "ms"), ("first-search", search, "ms"));
        return log.End(JobResults.Success);
    }

    public static DemoFile Audit(DemoPush push)
    {
        var log = new BuildLogs(new DemoJob(push, DemoJobs.Build, DemoJobs.Linux));
        log.SetUp();
        log.Step("cargo audit");
        log.Line($"{Green}    Scanning{Plain} Cargo.lock for vulnerabilities (212 crate dependencies)", seconds: 9);
        return log.End(JobResults.Success).Files[0];
    }

    private void SetUp()
    {
        Line("Current runner version: '2.330.0'");
        Line($"Runner name: '{job.Machine}'");
        Line("This log was generated for Logherd's demo.");
        Step("actions/checkout@v5");
        Line("Syncing repository: example/shop");
        Line($"HEAD is now at {job.Push.Revision[..7]} {job.Push.Comments[^1].Split('\n')[0]}", seconds: 6);
    }

    private void Compile()
    {
        Step("cargo build --release --locked");
        foreach (var name in Layers.SelectMany(_ => Areas, (layer, area) => $"{area}-{layer}"))
        {
            Line($"{Green}   Compiling{Plain} shop-{name} v2.4.0 (/build/shop/crates/{name})", seconds: 2.9);
        }

        Line($"{Yellow}warning{Plain}: unused variable: `region`");
        Line($"  {Blue}-->{Plain} crates/tax-rules/src/table.rs:88:9");
        Line($"{Green}   Compiling{Plain} shop-server v2.4.0 (/build/shop/crates/server)", seconds: 8);
    }

    private void FailToCompile()
    {
        Line($"{Red}error[E0433]{Plain}: failed to resolve: could not find `unix` in `os`");
        Line($"  {Blue}-->{Plain} crates/server/src/cache.rs:14:14");
        Line($"   {Blue}|{Plain}");
        Line($"{Blue}14 |{Plain} use std::os::unix::fs::PermissionsExt;");
        Line($"   {Blue}|{Plain}              {Red}^^^^ could not find `unix` in `os`{Plain}");
        Line("");
        Line($"{Red}error{Plain}: could not compile `shop-server` due to 1 previous error");
        Line("##[error]Process completed with exit code 101.");
    }

    private void Package()
    {
        var kilobytes = 18_400 + (job.Platform.Length * 130) + (job.Push.Number * 3) + (int)(job.Dice("size") * 9);
        Line($"{Green}    Finished{Plain} `release` profile [optimized] target(s)", seconds: 5);
        Step("scripts/package");
        Line(Invariant($"TinderboxPrint: package size: {kilobytes / 1024.0:F1} MB"), seconds: 14);
        Line($"TinderboxPrint: preview: https://preview.example.com/{job.Push.Revision[..12]}");
        Report("build", ("package-size", kilobytes, "KB"));
    }

    private void Report(string framework, params (string Name, double Value, string Unit)[] values)
    {
        var suites = values.Select(suite =>
            new { suite.Name, Value = Math.Round(suite.Value, 1), suite.Unit, Subtests = Array.Empty<object>() });
        Line($"PERFHERDER_DATA: {Json.Write(new { framework = new { name = framework }, suites })}");
    }

    private void Step(string command)
    {
        Line($"##[group]Run {command}");
        Line($"\e[36;1m{command}{Plain}");
        Line("##[endgroup]");
    }

    private void Line(string text, double seconds = 0.01)
    {
        _time = _time.AddSeconds(seconds);
        _text.Append(Invariant($"{_time.UtcDateTime:O} {text}\n"));
    }

    private DemoRun End(string result)
    {
        Line("Post job cleanup.");
        Line("Cleaning up orphan processes", seconds: 2);
        return new DemoRun(job, result, [new DemoFile("console.log", Encoding.UTF8.GetBytes(_text.ToString()))]);
    }
}
