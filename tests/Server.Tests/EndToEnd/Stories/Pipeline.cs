using System.Security;

namespace Logherd.Server.Tests;

/// <summary>One run of a workflow.</summary>
internal sealed record Pipeline(Forge Forge, CiSystem System, Trigger Trigger, int Run)
{
    public string Workflow { get; init; } = "ci";

    public bool IsFullClone { get; init; }

    /// <summary>A machine with a checkout of its own, and the variables that the system gives this job.</summary>
    public CiJob Job(string name = "unit", int attempt = 1, (int Index, int Count)? shard = null)
    {
        var checkout = Forge.Clone(Trigger.Commit, IsFullClone);
        var job = new CiJob(this, checkout, name, attempt, shard);
        checkout.Set(SystemVariables.Of(job));
        return job;
    }

    public async Task<GateAnswer> GateAsync(params string[] flags) =>
        new(await Job("gate").Checkout.RunAsync(["gate", "--json", .. flags]));
}

internal sealed record CiJob(
    Pipeline Pipeline, Workspace Checkout, string Name, int Attempt, (int Index, int Count)? Shard)
{
    /// <summary>The failure of each test of the checkout, or of this shard of them; null for one that passes.</summary>
    public List<(string Test, string? Failure)> Results =>
    [
        .. Directory.GetFiles(Path.Combine(Checkout.Folder, "tests"))
            .Order(StringComparer.Ordinal)
            .Where((_, at) => Shard is not var (index, count) || at % count == index - 1)
            .Select(file => (Path.GetFileName(file), FailureOf(File.ReadAllText(file)))),
    ];

    public static string JUnit(IEnumerable<(string Test, string? Failure)> results, string attributes = "")
    {
        var cases = results.Select(each => each.Failure is null
            ? $"<testcase name='{each.Test}'/>"
            : $"<testcase name='{each.Test}'><failure message='{SecurityElement.Escape(each.Failure)}'/></testcase>");
        return $"<testsuite {attributes}>{string.Concat(cases)}</testsuite>";
    }

    /// <summary>Runs the checkout's tests and uploads their report.</summary>
    public Task TestAsync(params string[] flags) => ReportAsync(Results, flags);

    /// <summary>Uploads results that do not follow from the code.</summary>
    public Task ReportAsync(List<(string Test, string? Failure)> results, params string[] flags)
    {
        var exitCode = results.Exists(result => result.Failure is not null) ? "1" : "0";
        return UploadAsync("report.xml", JUnit(results), ["--exit-code", exitCode, .. flags]);
    }

    public async Task UploadAsync(string file, string content, params string[] flags)
    {
        Checkout.Write(file, content);
        var upload = await Checkout.RunAsync(["upload", file, .. flags]);
        Assert.True(upload.ExitCode == 0, upload.ToString());
        await Pipeline.Forge.Server.SettleAsync();
    }

    /// <summary>Has <c>logherd run</c> wrap a command that prints this, leaves this report and exits so.</summary>
    public async Task RunAsync(string output, string? report, int exitCode)
    {
        Checkout.Write("output", output + "\n");
        if (report is not null)
        {
            Checkout.Write("report.xml", report);
        }

        var run = await ShellRun.RunAsync(
            Checkout, $"logherd run --upload-optional report.xml -- sh -c 'cat output; exit {exitCode}'");
        Assert.True(run.ExitCode == exitCode && !run.Error.Contains("logherd upload"), run.ToString());
        await Pipeline.Forge.Server.SettleAsync();
    }

    private string? FailureOf(string test) => test.Split(' ') switch
    {
        ["ok"] => null,
        ["needs", var path] => File.Exists(Path.Combine(Checkout.Folder, path)) ? null : $"cannot import {path}",
        _ => test,
    };
}

/// <summary>What <c>logherd gate --json</c> said.</summary>
internal sealed record GateAnswer(CommandRun Run)
{
    public JsonElement Health => Run.JsonLines is [var health] ? health : throw new InvalidOperationException($"{Run}");

    /// <summary>Each failure as its test, or else its job, and its verdict.</summary>
    public string Verdicts => string.Join(
        ", ",
        Rows("failures").Select(row => $"{row.Text("test") ?? row.Text("job_name")} {row.Text("verdict")}").Order());

    public List<JsonElement> Rows(string field) => [.. Health.GetProperty(field).EnumerateArray()];

    public void AssertOpen(string verdicts = "", string outcome = "passed") =>
        Assert.True((Run.ExitCode, Health.Text("outcome"), Verdicts) == (0, outcome, verdicts), Describe());

    /// <param name="kinds">Of the reasons that may close it, one of which must.</param>
    public void AssertClosed(params string[] kinds)
    {
        var reasons = Rows("reasons").FindAll(reason => !reason.Flag("overridden"));
        var hasKind = reasons.Exists(reason => kinds.Contains(reason.Text("kind")));
        Assert.True(Run.ExitCode is 1 or 3 && hasKind, Describe());
        Assert.All(reasons, reason => Assert.NotEmpty(reason.Text("remedy")!));
    }

    /// <summary>Whether history calls the failure new or cannot judge it, it has no excuse.</summary>
    public void AssertFailed() => AssertClosed("new_failures", "unknown_failures");

    private string Describe() => string.Join(
        '\n',
        [
            $"Exit code {Run.ExitCode}, {Health.Text("outcome")}: {Verdicts}",
            .. Rows("failures").Select(failure => failure.Text("evidence")),
            .. Rows("reasons").Select(reason => $"{reason.Text("kind")}: {reason.Text("text")}"),
            .. Rows("warnings").Select(warning => warning.GetString()),
        ]);
}
