using System.Diagnostics;

namespace Logherd.Server.Tests;

/// <summary>
/// The faults that a cluster can be dealt. Each ends with its cause removed, and nothing else mended.
/// </summary>
internal sealed class FaultDeck(Cluster cluster, Load load, int seed)
{
    private readonly Random _random = new(seed);

    public SmallDisk? Disk { get; init; }

    public PrivateServices? Services { get; init; }

    public CuttableLink? S3 { get; init; }

    /// <summary>
    /// Deals shuffled rounds, each with every kind of fault once. The service must recover after each fault.
    /// </summary>
    public async Task DealAsync(int count, Action<string> report)
    {
        var rounds = Enumerable.Range(0, count).SelectMany(_ => Shuffled());
        foreach (var (index, (name, inflict)) in rounds.Take(count).Index())
        {
            var time = Stopwatch.StartNew();
            report($"{index + 1}. {name}");
            await Task.Delay(_random.Next(200));
            await inflict();
            await cluster.WaitUntilReadyAsync();
            await load.WaitForProgressAsync();
            report($"   recovered after {time.Elapsed.TotalSeconds:F1} s");
        }
    }

    private static async Task KillAsync(Node node)
    {
        node.Kill();
        await node.StartAsync();
    }

    private static async Task TerminateAsync(Node node)
    {
        await node.TerminateAsync();
        await node.StartAsync();
    }

    private (string Name, Func<Task> Inflict)[] Shuffled()
    {
        var faults = Kinds().ToArray();
        _random.Shuffle(faults);
        return faults;
    }

    private IEnumerable<(string, Func<Task>)> Kinds()
    {
        foreach (var node in cluster.Nodes)
        {
            yield return ($"kill -9 {node.Role}", () => KillAsync(node));
        }

        var drained = cluster.Nodes[_random.Next(cluster.Nodes.Count)];
        yield return ($"SIGTERM {drained.Role}", () => TerminateAsync(drained));
        yield return ("drop uploads", DropUploadsAsync);
        if (Disk is not null)
        {
            yield return ("fill the disk", () => FillAsync(Disk));
        }

        if (S3 is not null)
        {
            yield return ("cut S3 off", () => CutAsync(S3));
        }

        if (Services is not null)
        {
            yield return ("crash PostgreSQL", () => Services.RestartAsync("postgres"));
            yield return ("crash RabbitMQ", () => Services.RestartAsync("rabbitmq"));
        }
    }

    private async Task CutAsync(CuttableLink link)
    {
        link.Cut();
        await WaitForRefusalsAsync(() => { });
        link.Mend();
    }

    /// <summary>With a little room left, the disk runs out in the middle of a file or a commit.</summary>
    private async Task FillAsync(SmallDisk disk)
    {
        var leave = _random.Next(2) * _random.Next(30_000);
        await WaitForRefusalsAsync(() => disk.Fill(leave));
        disk.Free();
    }

    private Task WaitForRefusalsAsync(Action keepUp)
    {
        var enough = load.Ledger.Refusals + 2;
        return Eventually.HoldsAsync(() =>
        {
            keepUp();
            return load.Ledger.Refusals >= enough;
        });
    }

    private async Task DropUploadsAsync()
    {
        var content = Samples.RandomBytes(_random.Next(1000, 3 << 20), _random.Next());
        var path = Ledger.BlobPath("app", content);
        HttpRequestMessage[] uploads =
        [
            new(HttpMethod.Put, path),
            new(HttpMethod.Post, "/api/v1/projects/app/reports?revision=dropped&job=dropped"),
            Samples.BlobberUpload(content, "dropped.png", password: cluster.Token),
        ];
        foreach (var upload in uploads)
        {
            upload.Content ??= new ByteArrayContent(content);
            upload.Headers.Authorization ??= new("Bearer", cluster.Token);
            using var dropped = await HalfSentRequest.StartAsync(cluster.Apis[0].Url!, upload);
            await Task.Delay(_random.Next(50));
        }

        load.Ledger.DroppedBlobs.Enqueue(path);
        load.Ledger.DroppedBlobs.Enqueue(Ledger.BlobPath("app", content[..(content.Length / 2)]));
    }
}
