using Logherd.Blobs.Objects;
using Logherd.Features.Backups;
using Logherd.Store;
using Logherd.Store.Databases;
using Logherd.Store.Events;
using static Logherd.Server.Tests.MaintenanceSteps;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class BackupTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(Size.Embedded, Size.Scaled)]
    [InlineData(Size.Scaled, Size.Embedded)]
    public async Task ABackupHoldsOneMomentWhileRetentionRunsAndRestoresIntoTheOtherSize(Size from, Size to)
    {
        await using var target = await TestStorage.CreateAsync(to);
        await using var source = await TestServer.StartAsync(from, NewClock());
        var picture = Samples.RandomBytes(50_000);
        var log = Samples.Gzip(Samples.Utf8(Samples.LogOf("good", "bad «tëst» 😀")));
        await source.SendJobAsync(
            1, await source.UploadAsync(("raw.log.gz", log), ("a.png", picture), ("empty.bin", [])));
        await source.PostAsync(
            $"{P}/metrics", new { revision = "push-1", values = new[] { new { suite = "a", value = 0.1 + 0.2 } } });
        var reader = await source.CreateTokenAsync("app", "read");
        await source.MakePrivateAsync("app");
        var lastEvent = await source.Database.ReadAsync(Outbox.LatestIdAsync, default);
        await source.ExecuteAsync("DELETE FROM events");
        string[] paths =
        [
            $"{P}/jobs", $"{P}/logs", $"{P}/jobs/job-1/results", $"{P}/metrics", $"{P}/search?q=broke",
            BlobPath(log), BlobPath(picture), BlobPath([]),
        ];
        var answers = await ReadAllAsync(source);

        var folder = await BackUpAsync(source.Storage, "during", async () =>
        {
            await source.SetRetentionAsync(new { jobs = new { days = 1 }, grace_hours = 0 });
            Assert.Contains("A backup is under way", (await source.RunRetentionAsync()).Text("warning"));
            (await source.GetAsync(BlobPath(picture))).Expect(404);
            await source.ReportAsync(Samples.RawLog, "revision=later&job=unit");
        });

        // Some tools that copy folders leave empty files out.
        File.Delete(folder.Objects.PathOf(Samples.Sha512([])));
        await RestoreAsync(folder, target);

        await using var restored = await TestServer.StartAsync(target);
        Assert.Equal(answers, await ReadAllAsync(restored));
        Assert.Single(await restored.ListAsync($"{P}/search?q=broke"));
        Assert.Equal(["push-1"], await restored.ColumnAsync($"{P}/pushes", "revision"));
        Assert.Empty(await target.VerifyAsync());

        await restored.ReportAsync(Samples.LogOf("good", "bad again"), "revision=next&job=unit");
        var events = await restored.Database.ReadAsync(session => Outbox.ReadAfterAsync(session, 0, 1), default);
        Assert.True(events[0].Id > lastEvent, "A subscriber that resumes after its last id would miss this event.");
        Assert.Equal(2, (await restored.ListAsync($"{P}/search?q=broke")).Count);
        await source.RunRetentionAsync();
        Assert.Equal(1, await source.Storage.CountObjectsAsync());

        async Task<string[]> ReadAllAsync(TestServer server) =>
            await Task.WhenAll(paths.Select(async path => (await server.GetAsync(path, reader)).Expect(200).Text));
    }

    [Fact]
    public async Task RestoringIntoAStoreThatIsInUseStopsItsFirstOwnerFromDeleting()
    {
        await using var source = await TestServer.StartAsync(Size.Scaled, NewClock());
        await using var copy = await TestStorage.CreateAsync(Size.Embedded);
        string[] sameBucket = [$"s3-bucket={source.Storage.Name}", $"s3-url={TestServices.S3Url}"];
        await source.ReportAsync(Samples.RawLog, "revision=old&job=unit&pushed_at=1");
        await RestoreAsync(await BackUpAsync(source.Storage, "backup"), copy, sameBucket);

        await source.SetRetentionAsync(new { logs = new { days = 1 }, grace_hours = 0 });

        Assert.Contains("another database", (await source.RunRetentionAsync()).Text("warning"));
        Assert.Empty(await copy.VerifyAsync(sameBucket));
    }

    [Theory]
    [BothSizes]
    public async Task ABackupOfAnOlderSchemaIsMigratedAsItIsRestored(Size size)
    {
        await using var old = await TestStorage.CreateAsync(Size.Embedded);
        await using var target = await TestStorage.CreateAsync(size);
        await using (var open = old.Open())
        {
            string[] some =
            [
                "0001_core.sql", "0002_collections.sql", "0003_analytics.sql", "0004_reading.sql", "0012_care.sql",
            ];
            await open.Database.MigrateAsync(some, default);
            await open.Database.WriteAsync(
                session => session.ExecuteAsync("INSERT INTO projects (name, created_at) VALUES ('app', 1)"), default);
        }

        await RestoreAsync(await BackUpAsync(old, "old"), target);

        await using var restored = target.Open();
        Assert.Equal(Migrations.Known, await restored.RequireMigrationsAsync(default));
        Assert.NotNull(await restored.Database.ReadAsync(session => Project.FindAsync(session, "app"), default));
    }

    [Theory]
    [BothSizes]
    public async Task VerifyNamesEachPlantedDamageAndABackupKeepsTheRest(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var objects = server.Service<IObjectStore>();
        var text = string.Concat(Enumerable.Range(0, 2000).Select(line => $"line {line}\n"));
        await DamageAsync("gone.bin", Samples.RandomBytes(100, seed: 1), _ => null);
        await DamageAsync("flipped.bin", Samples.RandomBytes(100, seed: 2), bytes => Flipped(bytes, 50));
        await DamageAsync("short.bin", Samples.RandomBytes(100, seed: 3), bytes => bytes[..99]);
        await DamageAsync("frame.txt", Samples.Utf8(text), bytes => Flipped(bytes, 200));
        await DamageAsync("table.txt", Samples.Utf8(text + "!"), bytes => Flipped(bytes, bytes.Length - 17));
        for (var log = 1; log <= 7; log++)
        {
            await server.ReportAsync(Samples.LogOf($"good-{log}", $"bad-{log}"));
        }

        // The errors of a running step are not in the search index yet, which is no damage.
        await server.SubmitAsync($"{P}/jobs", Envelopes.Job("build", "running"));
        (await server.PostAsync($"{P}/jobs/build/steps/cc/output/stdout?offset=0", "a.c:1:1: error: no type\n"))
            .Expect(200);
        await Eventually.HoldsAsync(async () => await server.CountRowsAsync("error_lines WHERE log_id = 8") > 0);

        await server.ExecuteAsync(
            """
            DELETE FROM failures WHERE log_id = 7;
            DELETE FROM step_chunks WHERE first_line = 1;
            UPDATE packs SET data = @junk WHERE log_id = 1;
            UPDATE test_sets SET members = @junk WHERE id = 2;
            DELETE FROM tests WHERE name = 'bad-3';
            DELETE FROM test_set_blocks WHERE set_id = 4;
            DELETE FROM search_pages WHERE log_id = 4;
            DELETE FROM packs WHERE log_id = 5;
            DELETE FROM uploads WHERE hash = (SELECT blob_hash FROM logs WHERE id = 6)
            """,
            new { junk = new byte[] { 1, 2, 3 } });

        var problems = await server.Storage.VerifyAsync();

        string[] expected =
        [
            "is missing. It holds gone.bin of the project app", "does not match its hash. It holds flipped.bin",
            "is cut off or damaged. It holds short.bin", "It holds frame.txt",
            "has a damaged seek table. It holds table.txt",
            "results of log 1 are damaged", "set 2 does not match its hash", "set 3 has 1 test whose name is missing",
            "in test_id, a row of tests that is missing", "set 4 is not indexed",
            "id 4 has failures or errors that search cannot find",
            "id 5 had results", "id 6 was parsed and has not expired, but its file is not stored",
            "id 7 had failures", "log_id 8 has lost a part of its live log",
        ];
        Assert.All(expected, words => Assert.Single(problems, problem => problem.Contains(words)));
        Assert.Equal(expected.Length, problems.Count);

        await using var target = await TestStorage.CreateAsync(Size.Embedded);
        var restore = await CommandRun.StartAsync(
            "restore", (await BackUpAsync(server.Storage, "damaged")).Root, "--data", target.Folder);
        Assert.True(restore.ExitCode == 1 && restore.Error.Contains("lacks 5 objects"), restore.ToString());
        Assert.Equal(7, await target.CountObjectsAsync());

        async Task DamageAsync(string name, byte[] content, Func<byte[], byte[]?> damage)
        {
            await server.PutBlobAsync(content, name);
            var key = (await objects.ListAsync(Samples.Sha512(content), default).SingleAsync()).Key;
            using var stored = new MemoryStream();
            await using (var original = await objects.OpenAsync(key, 0, default))
            {
                await original.CopyToAsync(stored);
            }

            await (damage(stored.ToArray()) is { } damaged
                ? objects.PutAsync(key, _workspace.Write(name, damaged), default)
                : objects.DeleteAsync([key], default));
        }
    }

    [Fact]
    public async Task VerifyFindsAFailureThatSqlitesIndexLacks()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using (var server = await TestServer.StartAsync(storage))
        {
            await server.ReportAsync(Samples.RawLog, "revision=abc&job=unit&guid=a-guid-to-find");
            await server.ExecuteAsync("DELETE FROM search_terms");
        }

        Assert.Contains("missing from the index", Assert.Single(await storage.VerifyAsync()));
    }

    [Fact]
    public async Task VerifyFindsDamageInsideTheSqliteFile()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using (var server = await TestServer.StartAsync(storage))
        {
            await server.ReportAsync(Samples.RawLog, "revision=abc&job=unit&guid=a-guid-to-find");
            await server.ExecuteAsync("DELETE FROM search_terms");
        }

        var file = Path.Combine(storage.Folder, "logherd.db");
        var bytes = await File.ReadAllBytesAsync(file);
        var text = Encoding.Latin1.GetString(bytes);
        await File.WriteAllBytesAsync(
            file, Flipped(bytes, text.IndexOf("a-guid-to-findcompleted", StringComparison.Ordinal)));

        var run = await CommandRun.StartAsync("verify", "--data", storage.Folder);

        Assert.True(
            run.ExitCode == 1 && run.Output.Contains("The database is damaged: row 1 missing from index"),
            run.ToString());
    }

    private static byte[] Flipped(byte[] bytes, int index) =>
        [.. bytes[..index], (byte)(bytes[index] ^ 1), .. bytes[(index + 1)..]];

    private static async Task RestoreAsync(BackupFolder folder, TestStorage target, params string[] settings)
    {
        await using var open = target.Open(settings);
        await new Restore(folder, open).RunAsync(default);
    }

    private string PathOf(string name) => Path.Combine(_workspace.Folder, name);

    private async Task<BackupFolder> BackUpAsync(TestStorage storage, string name, Func<Task>? meanwhile = null)
    {
        var folder = new BackupFolder(PathOf(name));
        await using var open = storage.Open();
        await new Backup(open, folder) { OnTablesWritten = meanwhile ?? (() => Task.CompletedTask) }.WriteAsync(
            default);
        return folder;
    }
}
