using Logherd.Server.Tests.Pipelines;

namespace Logherd.Server.Bench;

/// <summary>Holds the gate to the truth in simulated pipelines. It measures no time.</summary>
internal sealed class GateScenario : Scenario
{
    private const int Pipelines = 10_000;
    private const int Senders = 3;

    public override string Name => "gate";

    public override async Task RunAsync(Size size, double scale)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage);
        var seeds = Enumerable.Range(1, (int)Math.Ceiling(Pipelines * scale / PipelineSimulation.PipelinesPerProject));
        var total = new GateTally();
        await Parallel.ForEachAsync(seeds, new ParallelOptions { MaxDegreeOfParallelism = Senders }, async (seed, _) =>
        {
            var tally = new GateTally();
            await PipelineSimulation.RunAsync(server.Http, seed, tally);
            lock (total)
            {
                tally.WronglyOpen.ForEach(story => Console.WriteLine($"Wrongly open: {story}"));
                tally.WronglyClosed.ForEach(story => Console.WriteLine($"Wrongly closed: {story}"));
                total.Add(tally);
            }
        });
        Report("gates", $"{total}");
        if (total.WronglyOpen.Count + total.WronglyClosed.Count > 0)
        {
            throw new InvalidOperationException("Some gates were wrong. Their stories are above.");
        }
    }
}
