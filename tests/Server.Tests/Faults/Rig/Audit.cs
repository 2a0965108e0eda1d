using System.Diagnostics;

namespace Logherd.Server.Tests;

/// <summary>Holds the service to its <see cref="Ledger"/>, through its API alone.</summary>
internal sealed class Audit(Cluster cluster, Load load, BrokerClient? broker)
{
    private const int PageSize = 10_000;

    private readonly Ledger _ledger = load.Ledger;

    /// <summary>What a listener on the broker got, repeats included.</summary>
    public List<HeardEvent> Published { get; } = [];

    /// <summary>
    /// Waits for the backlog. It gives up once nothing moves, so that the audit can name what is missing.
    /// </summary>
    public async Task SettleAsync()
    {
        var (fewest, still) = (int.MaxValue, Stopwatch.StartNew());
        while (await CountUnannouncedAsync() is > 0 and var left && still.Elapsed < Eventually.Limit)
        {
            if (left < fewest)
            {
                fewest = left;
                still.Restart();
            }

            await Task.Delay(100);
        }
    }

    /// <returns>All that is wrong.</returns>
    public async Task<List<string>> RunAsync()
    {
        var jobs = _ledger.Jobs.ToList();
        var logs = await ListAsync("logs", "field=name,parse_status,error");
        var failures = await ListAsync("failures", "field=test");
        var status = (await GetAsync("/api/v1/status")).Expect(200).Json;
        return
        [
            .. _ledger.WrongAnswers.Select(answer => $"A client was answered {answer}"),
            .. Compare("job", jobs, (await ListAsync("jobs", "field=name")).Select(job => job.Text("name"))),
            .. Compare(
                "failure",
                jobs.Except(_ledger.LiveLogs.Keys).Select(Ledger.FailingTestOf),
                failures.Select(row => row.Text("test"))),
            .. logs.Where(log => log.Text("parse_status") != "parsed").Select(log => $"A log is not parsed: {log}"),
            .. Unless(logs.Count == jobs.Count, $"There are {logs.Count} logs for {jobs.Count} jobs"),
            .. Unless(status.Number("dead_letters") == 0, $"There are dead letters: {status}"),
            .. await CheckBlobsAsync(),
            .. await CheckLiveLogsAsync(),
            .. load.Subscribers.SelectMany(
                subscriber => Compare("server-sent event of", jobs, ParsedIn(subscriber.Heard))),
            .. broker is null ? [] : Compare(
                "published event of", jobs, ParsedIn(Published.DistinctBy(heard => heard.Id))),
            .. cluster.Nodes.SelectMany(ErrorsOf),
        ];
    }

    private static IEnumerable<string?> ParsedIn(IEnumerable<HeardEvent> events) =>
        events.Where(heard => heard.IsParsedLog).Select(heard => heard.JobName);

    private static string[] Unless(bool isRight, string problem) => isRight ? [] : [problem];

    private static IEnumerable<string> ErrorsOf(Node node) => node.Output.Split('\n')
        .Where(line => line.Contains(" fail: ") || line.Contains(" crit: ") || line.Contains("Unhandled exception"))
        .Select(line => $"The {node.Role} process logged {line}");

    private static IEnumerable<string> Compare(
        string what, IEnumerable<string> acknowledged, IEnumerable<string?> found)
    {
        var counts = found.CountBy(name => name ?? "").ToDictionary();
        return acknowledged
            .Where(name => counts.GetValueOrDefault(name) != 1)
            .Select(name => $"The {what} {name} is there {counts.GetValueOrDefault(name)} times")
            .Concat(counts.Keys.Except(acknowledged).Select(name => $"The {what} {name} was never sent whole"));
    }

    private async Task<int> CountUnannouncedAsync()
    {
        var listeners = load.Subscribers.ConvertAll(subscriber => subscriber.Heard.AsEnumerable());
        if (broker is not null)
        {
            Published.AddRange(await broker.TakeHeardAsync());
            listeners.Add(Published);
        }

        return listeners.Sum(heard => _ledger.Jobs.Except(heard.Select(one => one.JobName)).Count());
    }

    private async Task<List<string>> CheckBlobsAsync()
    {
        var problems = new List<string>();
        foreach (var paths in _ledger.Blobs.Distinct().Chunk(8))
        {
            var replies = await Task.WhenAll(paths.Select(GetAsync));
            problems.AddRange(paths.Zip(replies)
                .Where(blob => !blob.First.EndsWith(Samples.Sha512(blob.Second.Body), StringComparison.Ordinal))
                .Select(blob => $"The blob {blob.First} is lost or changed ({blob.Second.Status})"));
        }

        foreach (var path in _ledger.DroppedBlobs)
        {
            problems.AddRange(Unless((await GetAsync(path)).Status == 404, $"The dropped upload {path} is there"));
        }

        return problems;
    }

    private async Task<List<string>> CheckLiveLogsAsync()
    {
        var problems = new List<string>();
        foreach (var (job, (path, sent)) in _ledger.LiveLogs)
        {
            var reply = await GetAsync($"{path}/lines");
            var lines = reply.Status == 200 ? reply.Json.GetProperty("lines").EnumerateArray().ToList() : [];
            var kept = lines.Select(line => line.Text("text")!).Where(text => text.Contains(job));
            problems.AddRange(
                Unless(kept.SequenceEqual(sent), $"The live log of {job} is not what was sent: {reply.Text}"));
        }

        return problems;
    }

    private async Task<List<JsonElement>> ListAsync(string list, string query)
    {
        var rows = new List<JsonElement>();
        foreach (var project in Ledger.Projects)
        {
            for (var offset = 0; ; offset += PageSize)
            {
                var reply = await GetAsync(
                    $"/api/v1/projects/{project}/{list}?{query}&limit={PageSize}&offset={offset}");
                var page = reply.Expect(200).Json.GetProperty(list);
                rows.AddRange(page.EnumerateArray());
                if (page.GetArrayLength() < PageSize)
                {
                    break;
                }
            }
        }

        return rows;
    }

    private Task<Reply> GetAsync(string path) => cluster.GetAsync(cluster.Apis[0], path);
}
