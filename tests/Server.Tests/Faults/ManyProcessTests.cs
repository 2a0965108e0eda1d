using System.Net.Http.Json;

namespace Logherd.Server.Tests;

[Trait("Speed", "Slow")]
public class ManyProcessTests
{
    [Fact]
    public async Task TwoOfEachRoleShareTheWorkAndDoEachThingOnce()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var broker = new BrokerClient(TestServices.Amqp, storage.Name);
        await broker.ListenAsync();
        using var cluster = new Cluster(storage, ["api", "api", "consumer", "consumer", "worker", "worker"], broker.Flags);
        await cluster.StartAsync();
        await using var load = new Load(cluster, broker, seed: 1);
        var audit = new Audit(cluster, load, broker);

        // Each worker has an alert detector that looks for this step.
        var step = Enumerable.Range(0, 60).Select(push => new
        {
            revision = $"r{push}",
            pushed_at = 1_700_000_000 + push,
            values = new[] { new { suite = "startup", value = push < 30 ? 100 : 150 } },
        });
        var metrics = new HttpRequestMessage(HttpMethod.Post, "/api/v1/projects/perf/metrics");
        metrics.Content = JsonContent.Create(step);
        (await cluster.SendAsync(cluster.Apis[1], metrics)).Expect(200);
        await Eventually.HoldsAsync(() => load.Subscribers[0].Heard.Any(IsAlert));
        foreach (var node in cluster.Nodes)
        {
            var work = node.Role == "worker" ? "logherd_logs_settled_total" : "logherd_events_received_total";
            await Eventually.HoldsAsync(async () => (await cluster.GetAsync(node, "/metrics")).Text.Contains(work));
        }

        await load.WaitForProgressAsync();
        await load.FinishAsync();
        await audit.SettleAsync();

        Assert.Empty(await audit.RunAsync());
        Assert.Equal(2u, await broker.CountQuorumConsumersAsync());
        Assert.All(load.Subscribers, subscriber => Assert.Equal(audit.Published, subscriber.Heard));
        Assert.Single(audit.Published, IsAlert);
    }

    private static bool IsAlert(HeardEvent heard) => heard.Key == "alert.raised.perf.regression";
}
