using System.Globalization;
using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

/// <summary>
/// The fault harness; see docs/design/storage.md. Each size is a class of its own, so that they run side by side.
/// </summary>
public abstract class FaultRun(ITestOutputHelper output)
{
    private const string ShortLease = "--lease-time=5";

    /// <summary>The default is one of each kind.</summary>
    private static readonly int Count = Variable("LOGHERD_TEST_FAULTS") ?? 9;

    private static readonly int Seed = Variable("LOGHERD_TEST_FAULT_SEED") ?? 1;

    private static int? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    private static string DataOf(TestStorage storage) => Path.Combine(storage.Folder, "disk");

    private async Task<SmallDisk?> MountAsync(TestStorage storage, int mebibytes)
    {
        var disk = await SmallDisk.TryMountAsync(DataOf(storage), mebibytes);
        if (disk is null)
        {
            TestContext.Current.AddWarning("The disk is never filled in this run: a tmpfs cannot be mounted here.");
        }

        output.WriteLine(
            $"{Count} faults with the seed {Seed}{(disk is null ? ", but none that fills the disk" : "")}");
        return disk;
    }

    private async Task SurviveAsync(FaultDeck deck, Load load, Audit audit, Cluster cluster)
    {
        try
        {
            await load.WaitForProgressAsync();
            await deck.DealAsync(Count, output.WriteLine);
            await load.FinishAsync();
            await audit.SettleAsync();
            var problems = await audit.RunAsync();
            Assert.True(problems.Count == 0, $"{problems.Count} problems:\n{string.Join('\n', problems.Take(30))}");
        }
        catch
        {
            load.Ledger.WrongAnswers.Take(10).ToList().ForEach(output.WriteLine);
            cluster.Nodes.ForEach(
                node => output.WriteLine($"{node.Role}:\n{string.Join('\n', node.Output.Split('\n').TakeLast(30))}"));
            throw;
        }

        var ledger = load.Ledger;
        output.WriteLine(
            $"All {ledger.Jobs.Count} jobs and {ledger.Blobs.Distinct().Count()} blobs are there, after {ledger.Refusals} refusals");
    }

    public sealed class Embedded(ITestOutputHelper output) : FaultRun(output)
    {
        [Fact]
        [Trait("Speed", "Slow")]
        public async Task NothingAcknowledgedIsLostAndAPlantedLossIsFound()
        {
            await using var storage = await TestStorage.CreateAsync(Size.Embedded);
            await using var disk = await MountAsync(storage, mebibytes: 128 + (2 * Count));
            using var cluster = new Cluster(storage, ["all"], [$"--data={DataOf(storage)}", ShortLease]);
            await cluster.StartAsync();
            await using var load = new Load(cluster, broker: null, Seed);
            var audit = new Audit(cluster, load, broker: null);

            await SurviveAsync(new FaultDeck(cluster, load, Seed) { Disk = disk }, load, audit, cluster);

            Assert.Empty(Directory.GetFiles(Path.Combine(DataOf(storage), "spool")));
            await LoseAJobAndABlobAsync(
                DataOf(storage), job: load.Ledger.Jobs.First(), blob: load.Ledger.Blobs.First());
            var problems = await audit.RunAsync();
            Assert.Contains($"The job {load.Ledger.Jobs.First()} is there 0 times", problems);
            Assert.Contains($"The blob {load.Ledger.Blobs.First()} is lost or changed (404)", problems);
        }

        private static async Task LoseAJobAndABlobAsync(string folder, string job, string blob)
        {
            await using var database = new SqliteDatabase(Path.Combine(folder, "logherd.db"), TimeProvider.System);
            const string sql = "DELETE FROM jobs WHERE name = @job; DELETE FROM uploads WHERE hash = @hash";
            await database.WriteAsync(
                session => session.ExecuteAsync(sql, new { job, hash = Path.GetFileName(blob) }), default);
        }
    }

    public sealed class Scaled(ITestOutputHelper output) : FaultRun(output)
    {
        [Fact]
        [Trait("Speed", "Slow")]
        public async Task NothingAcknowledgedIsLost()
        {
            using var s3 = new CuttableLink(TestServices.S3Url);
            await using var services = new PrivateServices();
            await services.StartAsync();
            await using var storage = await TestStorage.CreateAsync(Size.Embedded);
            await using var disk = await MountAsync(storage, mebibytes: 64);
            await using var broker = new BrokerClient(services.Amqp, storage.Name);
            await broker.ListenAsync();
            string[] flags =
            [
                $"--data={DataOf(storage)}", $"--database={services.Postgres}", $"--s3-bucket={storage.Name}",
                $"--s3-url={s3.Url}",
                ShortLease, .. broker.Flags,
            ];
            using var cluster = new Cluster(storage, ["api", "consumer", "worker"], flags);
            await cluster.StartAsync();
            await using var load = new Load(cluster, broker, Seed);
            var deck = new FaultDeck(cluster, load, Seed) { Disk = disk, Services = services, S3 = s3 };

            await SurviveAsync(deck, load, new Audit(cluster, load, broker), cluster);
        }
    }
}
