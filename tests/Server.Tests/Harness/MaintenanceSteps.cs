using Logherd.Features.Backups;
using Logherd.Features.Retention;
using Logherd.Server.Backups;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>What an operator does to a server in these tests.</summary>
internal static class MaintenanceSteps
{
    /// <summary>Stores date their objects by the real time, so the clock starts there.</summary>
    public static TestClock NewClock() => new() { Now = DateTimeOffset.UtcNow };

    public static async Task SetRetentionAsync(this TestServer server, object rules, string project = P)
    {
        (await server.SendAsync(HttpMethod.Patch, $"{project}/retention", rules)).Expect(200);
        await PutOffScheduleAsync(server);
    }

    /// <summary>Moves the clock on, so that all which was sent lies in the past, and runs the policy.</summary>
    /// <returns>The report.</returns>
    public static async Task<JsonElement> RunRetentionAsync(this TestServer server, string project = P)
    {
        (server.Database.Clock as TestClock)?.Now += TimeSpan.FromMilliseconds(1);
        var state = (await server.PostAsync($"{project}/retention/run", null)).Expect(202).Json;
        await Eventually.HoldsAsync(async () =>
        {
            await server.Service<RetentionWorker>().RunDuePoliciesAsync(default);
            state = (await server.GetAsync($"{project}/retention")).Json;
            return !state.Flag("due");
        });
        await PutOffScheduleAsync(server);
        return state.GetProperty("last_run");
    }

    /// <summary>Leaves out the empty object that says whose the store is.</summary>
    public static async Task<int> CountObjectsAsync(this TestStorage storage) =>
        (await storage.ObjectSizesAsync()).Count(size => size > 0);

    public static OpenStorage Open(this TestStorage storage, params string[] settings) =>
        StorageOpener.Open(TestServer.SettingsFor(storage, settings));

    public static async Task<List<string>> VerifyAsync(this TestStorage storage, params string[] settings)
    {
        var problems = new List<string>();
        await using var open = storage.Open(settings);
        await new Verification(open, problems.Add).RunAsync(default);
        return problems;
    }

    public static Task ExecuteAsync(this TestServer server, string sql, object? parameters = null) =>
        server.Database.WriteAsync(session => session.ExecuteAsync(sql, parameters), default);

    public static string BlobPath(byte[] content, string project = P) =>
        $"{project}/blobs/sha512/{Samples.Sha512(content)}";

    /// <summary>Uploads files and their manifest.</summary>
    /// <returns>The manifest's URL.</returns>
    public static async Task<string> UploadAsync(this TestClient server, params (string Name, byte[] Content)[] files)
    {
        foreach (var (name, content) in files)
        {
            await server.PutBlobAsync(content, name);
        }

        var hashes = files.ToDictionary(file => file.Name, file => Samples.Sha512(file.Content));
        return (await server.PostAsync($"{P}/manifests", new { files = hashes })).Expect(200).Json.Text("url")!;
    }

    /// <summary>
    /// Sends the job "job-N" of the push "push-N", which was made on day N of 2020, and waits for its logs.
    /// </summary>
    public static async Task SendJobAsync(this TestClient server, int push, string? manifest, string project = P)
    {
        var pushedAt = new DateTimeOffset(2020, 1, push, 0, 0, 0, TimeSpan.Zero);
        var job = new { job_guid = $"job-{push}", name = "unit", result_from_reports = true, manifest_url = manifest };
        var envelope = new { revision = $"push-{push}", pushed_at = pushedAt, job };
        Assert.Equal(
            "[]", (await server.PostAsync($"{project}/jobs", new[] { envelope })).Expect(200).Json.Text("rejected"));
        await server.SettleAsync();
    }

    /// <summary>Otherwise a jump of the clock would start a run that the test did not ask for.</summary>
    private static Task PutOffScheduleAsync(TestServer server) =>
        server.ExecuteAsync(
            "UPDATE retention_policies SET due_at = @later WHERE due_at IS NOT NULL",
            new { later = server.Database.Clock.GetUtcNow().AddYears(1).ToUnixTimeMilliseconds() });
}
