namespace Logherd.Server.Demo;

internal sealed record DemoJobType(string Name, string Symbol, int Seconds, int Tier = 1)
{
    public (string Name, string Symbol)? Group { get; init; }
}

/// <summary>One run of a job. A rerun has a higher <paramref name="Attempt"/>.</summary>
internal sealed record DemoJob(DemoPush Push, DemoJobType Type, string Platform, int Attempt = 1)
{
    public string Guid => StoredText.Identity(Push.Revision, Type.Name, Platform, $"{Attempt}");

    public string Machine => $"{Platform}-runner-{1 + (int)(Dice("machine") * 12)}";

    /// <summary>Tests wait for the build, and a rerun for someone to ask for it.</summary>
    public DateTimeOffset Start =>
        Push.Time.AddSeconds(20 + (int)(Dice("queue") * 40) + (Type.Group is null ? 0 : 330) + ((Attempt - 1) * 1500));

    public DateTimeOffset End => Start.AddSeconds((int)(Type.Seconds * (0.96 + (Dice("length") * 0.08))));

    public bool IsInOutage => Push.IsOnDefaultBranch(DemoStory.Outage) && Attempt == 1 && Platform != DemoJobs.Mac;

    public double Dice(string about) => DemoStory.Dice(Guid, about);
}

internal sealed record DemoFile(string Name, byte[] Content);

/// <summary>A job with what it left behind. One that has not ended has no result.</summary>
internal sealed record DemoRun(DemoJob Job, string? Result, List<DemoFile> Files);

/// <summary>Which jobs each push of the demo runs.</summary>
internal static class DemoJobs
{
    public const string Linux = "linux64";
    public const string Windows = "windows11";
    public const string Mac = "macos15";

    public static readonly DemoJobType Build = new("build", "B", 260);
    public static readonly DemoJobType Startup = new("startup", "start", 90, Tier: 2) { Group = ("Performance", "P") };
    public static readonly DemoJobType Unit = new("unit", "unit", 70) { Group = ("Service tests", "S") };
    public static readonly DemoJobType Checkout = new("browser-checkout", "co", 150) { Group = ("Browser tests", "W") };
    public static readonly DemoJobType Search = Checkout with { Name = "browser-search", Symbol = "se" };

    private static readonly Dictionary<string, DemoJobType[]> TestsByPlatform = new()
    {
        [Linux] = [Unit, Checkout, Search, Startup],
        [Windows] = [Unit, Checkout, Search],
        [Mac] = [Unit with { Tier = 2 }],
    };

    public static IEnumerable<DemoRun> RunsOf(DemoPush push)
    {
        foreach (var (platform, types) in TestsByPlatform)
        {
            var build = BuildLogs.Run(new DemoJob(push, Build, platform));
            yield return build;
            var jobs = build.Result == JobResults.Success ? types : [];
            foreach (var run in jobs.SelectMany(type => Attempts(new DemoJob(push, type, platform))))
            {
                yield return run;
            }
        }
    }

    /// <summary>Someone reruns what the outage struck, and most of the jobs that failed by chance.</summary>
    private static IEnumerable<DemoRun> Attempts(DemoJob job)
    {
        var isUnfinished = job.Push.IsOnDefaultBranch(DemoStory.Latest) && (job.Type == Startup || job.Platform == Mac);
        var first = isUnfinished ? new DemoRun(job, Result: null, []) : Run(job);
        yield return first;

        var isWorthRerun = job.IsInOutage || (job.Type == Search && job.Dice("rerun") < 0.7);
        if (first.Result == JobResults.TestFailed && isWorthRerun && !job.Push.IsOnDefaultBranch(DemoStory.Latest))
        {
            yield return Run(job with { Attempt = 2 });
        }
    }

    private static DemoRun Run(DemoJob job)
    {
        if (job.Type == Startup)
        {
            return BuildLogs.Measure(job);
        }

        return job.Type.Name == Unit.Name ? UnitReports.Run(job) : BrowserLogs.Run(job);
    }
}
