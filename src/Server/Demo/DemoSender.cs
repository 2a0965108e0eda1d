using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text.Json;

namespace Logherd.Server.Demo;

/// <summary>
/// Sends the demo to a running server as build systems and people would: uploads, collections, events, triage.
/// </summary>
internal sealed class DemoSender(HttpClient http)
{
    public const string ProjectPath = "/api/v1/projects/demo";

    private const int FlakeBug = 4711;
    private const int RoundingBug = 4688;

    /// <summary>A start that was interrupted is finished with the times that it began with.</summary>
    public async Task SendAsync(DateTimeOffset now)
    {
        // The quarantine is sent last, and its row stays even when it is lifted.
        if ((await ListAsync("quarantines")).Count > 0)
        {
            return;
        }

        var first = await ListAsync("pushes", $"revision={DemoStory.RevisionOf(0)}");
        var latest = first.Count > 0
            ? first[0].GetProperty("pushed_at").GetDateTimeOffset() + DemoStory.Length
            : DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds()).AddMinutes(-10);
        var pushes = DemoStory.Pushes(latest);
        await PostAsync("pushes", pushes.Select(Describe));
        List<DemoRun> runs = [];
        foreach (var push in pushes)
        {
            runs.AddRange(await SendJobsAsync(push));
        }

        await WaitUntilNoneAsync("logs", "parse_status=pending");
        await SendTriageAsync(runs.FindAll(run => run.Result is not (null or JobResults.Success)), now);
    }

    private static object Describe(DemoPush push)
    {
        var author = DemoStory.AuthorOf(push);
        var revisions = push.Comments.Select((comment, index) => new
        {
            revision = index == push.Comments.Length - 1 ? push.Revision : StoredText.Identity(push.Revision, comment),
            author,
            comment = $"{comment}\n\nGenerated for Logherd's demo.",
        });
        return new { push.Revision, push.Branch, push.Base, PushedAt = push.Time, author, revisions, generated = true };
    }

    private static async Task<JsonElement> ReadAsync(Task<HttpResponseMessage> sending)
    {
        using var response = await sending;
        var body = await response.Content.ReadAsStringAsync();
        var answer = response.IsSuccessStatusCode ? JsonElement.Parse(body) : default;
        var isStored = response.IsSuccessStatusCode
            && !(answer.TryGetProperty("rejected", out var rejected) && rejected.GetArrayLength() > 0);
        return isStored ? answer : throw new StartupException($"The demo was refused: {body}");
    }

    private async Task<List<DemoRun>> SendJobsAsync(DemoPush push)
    {
        var runs = DemoJobs.RunsOf(push).ToList();
        await PostAsync("jobs", await Task.WhenAll(runs.Select(UploadAndDescribeAsync)));
        if (push.IsOnMain && push.Number % 4 == 0)
        {
            await SendAuditAsync(push);
        }

        return runs;
    }

    private async Task<object> UploadAndDescribeAsync(DemoRun run)
    {
        var (push, type, platform, _) = run.Job;
        Dictionary<string, string?> files = [];
        foreach (var file in run.Files)
        {
            files[file.Name] = (await UploadAsync(file)).GetProperty("url").GetString();
        }

        var isWaiting = run.Result is null && type == DemoJobs.Startup;
        var unfinishedState = isWaiting ? JobStates.Pending : JobStates.Running;
        var job = new
        {
            JobGuid = run.Job.Guid,
            type.Name,
            JobSymbol = type.Symbol,
            GroupName = type.Group?.Name,
            GroupSymbol = type.Group?.Symbol,
            type.Tier,
            State = run.Result is null ? unfinishedState : JobStates.Completed,
            run.Result,
            Machine = isWaiting ? null : run.Job.Machine,
            MachinePlatform = new { platform },
            OptionCollection = new { opt = true },
            Who = DemoStory.AuthorOf(push),
            Reason = run.Job.Attempt > 1 ? "rerun" : "push",
            SubmitTimestamp = push.Time,
            StartTimestamp = isWaiting ? (DateTimeOffset?)null : run.Job.Start,
            EndTimestamp = run.Result is null ? (DateTimeOffset?)null : run.Job.End,
            files,
            generated = true,
        };
        return new { push.Revision, job };
    }

    /// <summary>This job comes the other way in: a manifest, and then a build event.</summary>
    private async Task SendAuditAsync(DemoPush push)
    {
        var log = BuildLogs.Audit(push);
        var hash = (await UploadAsync(log)).GetProperty("hash").GetString();
        var files = new Dictionary<string, string?> { [log.Name] = hash };
        var manifest = await PostAsync("manifests", new { files });
        var payload = new
        {
            tree = "demo",
            push.Revision,
            buildername = "audit",
            JobNumber = push.Number,
            platform = DemoJobs.Linux,
            buildtype = "opt",
            timestamp = push.Time.AddMinutes(2),
            status = 0,
            BlobberManifestUrl = manifest.GetProperty("url").GetString(),
            generated = true,
        };
        await ReadAsync(http.PostAsJsonAsync("/api/v1/events", new { payload }, Json.Options));
    }

    /// <summary>The last few pushes are left for the visitor to classify.</summary>
    private async Task SendTriageAsync(List<DemoRun> failed, DateTimeOffset now)
    {
        var flake = "The suggestion list sometimes stays open on Windows";
        await PostAsync(
            "known_issues",
            new { bug = FlakeBug, summary = flake, test = BrowserLogs.FlakyTest, message = BrowserLogs.FlakyMessage });
        await PostAsync(
            "known_issues",
            new { bug = RoundingBug, summary = "Totals lose a cent", resolution = "FIXED", message = "lost a cent" });

        var noted = (await ListAsync("notes")).Select(note => note.GetProperty("job_guid").GetString()).ToHashSet();
        var old = failed.Select(run => run.Job).Where(job => job.Push.Number <= DemoStory.Outage);
        foreach (var job in old.Where(job => !noted.Contains(job.Guid)))
        {
            var (classification, text) = NoteOn(job);
            await PostAsync("notes", new { JobGuid = job.Guid, classification, text });
        }

        await WaitUntilNoneAsync("series", "examined=false");
        var reason = $"Bug {FlakeBug}: it fails now and then on Windows";
        await PostAsync(
            "quarantines",
            new { test = BrowserLogs.FlakyTest, owner = "search-team", reason, EndsAt = now.AddDays(14) });
    }

    private static (string Classification, string Text) NoteOn(DemoJob job) => job switch
    {
        { IsInOutage: true } => ("infra", "A clean-up job had stopped, and the disks filled up"),
        _ when job.Type == DemoJobs.Search => ("intermittent", "Unrelated to this push"),
        _ when job.Type == DemoJobs.Build =>
            ("fixed by commit", DemoStory.RevisionOf(DemoStory.CompileError + 1)[..12]),
        _ => ("fixed by commit", DemoStory.RevisionOf(DemoStory.RoundingFixed)[..12]),
    };

    private Task<JsonElement> UploadAsync(DemoFile file)
    {
        var hash = Convert.ToHexStringLower(SHA512.HashData(file.Content));
        var path = $"{ProjectPath}/blobs/sha512/{hash}?name={file.Name}";
        return ReadAsync(http.PutAsync(path, new ByteArrayContent(file.Content)));
    }

    private Task<JsonElement> PostAsync(string route, object body) =>
        ReadAsync(http.PostAsJsonAsync($"{ProjectPath}/{route}", body, Json.Options));

    private async Task<List<JsonElement>> ListAsync(string plural, string filter = "")
    {
        var list = await ReadAsync(http.GetAsync($"{ProjectPath}/{plural}?{filter}"));
        return [.. list.GetProperty(plural).EnumerateArray()];
    }

    private async Task WaitUntilNoneAsync(string plural, string filter)
    {
        while ((await ListAsync(plural, $"{filter}&limit=1")).Count > 0)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(100));
        }
    }
}
