using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using Logherd.Features.Backups;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>What each release stored, as scripts/make-fixtures recorded it, must open whole in this one.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Root = Repository.PathOf("tests/Server.Tests/Releases/Samples");

    private readonly Workspace _unpacked = new();

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder))];

    public void Dispose() => _unpacked.Dispose();

    [Theory]
    [MemberData(nameof(Releases))]
    public void ItsMigrationsAreUnchanged(string release)
    {
        var recorded = File.ReadAllLines(Path.Combine(Root, release, "migrations.sha256"));

        var present = recorded.Select(line => line.Split("  ")[1]).Select(
            path => $"{Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Repository.PathOf(path))))}  {path}");

        Assert.NotEmpty(recorded);
        Assert.Equal(recorded, present);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task ItsDataFolderOpens(string release)
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        Unpack(release, "embedded");

        await AssertIsWholeAsync(storage, $"data={PathOf("data")}");
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task ItsPostgresDumpOpens(string release)
    {
        await using var database = await TestStorage.CreateAsync(Size.Scaled);
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        Unpack(release, "postgres");
        await using (var open = database.Open())
        {
            var dump = await File.ReadAllTextAsync(PathOf("dump.sql"));
            await open.Database.WriteAsync(session => session.ExecuteAsync(dump), default);
        }

        await AssertIsWholeAsync(storage, $"data={PathOf("data")}", $"database={TestServices.DatabaseUrl(database.Name)}");
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public Task ItsBackupRestoresIntoAFolder(string release) => AssertRestoresAsync(release, Size.Embedded);

    [Theory]
    [MemberData(nameof(Releases))]
    public Task ItsBackupRestoresIntoPostgresAndS3(string release) => AssertRestoresAsync(release, Size.Scaled);

    /// <summary>A later release may add fields, and must keep all that were there.</summary>
    private static void AssertHolds(JsonElement recorded, JsonElement present, string path)
    {
        if (recorded.ValueKind == JsonValueKind.Object)
        {
            foreach (var field in recorded.EnumerateObject())
            {
                Assert.True(present.TryGetProperty(field.Name, out var value), $"{path} has lost {field.Name}.");
                AssertHolds(field.Value, value, $"{path} {field.Name}");
            }
        }
        else if (recorded.ValueKind == JsonValueKind.Array && recorded.GetArrayLength() == present.GetArrayLength())
        {
            foreach (var (then, now) in recorded.EnumerateArray().Zip(present.EnumerateArray()))
            {
                AssertHolds(then, now, path);
            }
        }
        else
        {
            Assert.True(JsonElement.DeepEquals(recorded, present), $"{path} was {recorded}, and is {present}.");
        }
    }

    private string PathOf(string name) => Path.Combine(_unpacked.Folder, name);

    private void Unpack(string release, string name)
    {
        using var archive = new GZipStream(File.OpenRead(Path.Combine(Root, release, $"{name}.tar.gz")), CompressionMode.Decompress);
        TarFile.ExtractToDirectory(archive, _unpacked.Folder, overwriteFiles: false);
    }

    private async Task AssertRestoresAsync(string release, Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        Unpack(release, "backup");
        await using (var open = storage.Open())
        {
            await new Restore(new BackupFolder(PathOf("backup")), open).RunAsync(default);
        }

        await AssertIsWholeAsync(storage);
    }

    private async Task AssertIsWholeAsync(TestStorage storage, params string[] settings)
    {
        // The clock stands before any release, or the fixture's retention would be due and run in the middle of the test.
        await using var server = await TestServer.StartAsync(storage, new TestClock(), settings);
        foreach (var line in await File.ReadAllLinesAsync(PathOf("answers.tsv")))
        {
            var (path, answer) = (line.Split('\t')[0], line.Split('\t')[1]);
            AssertHolds(JsonElement.Parse(answer), (await server.GetAsync(path)).Expect(200).Json, path);
        }

        var files = await server.ColumnAsync($"{P}/jobs/browser/files", "hash");
        Assert.Equal(4, files.Count);
        await Assert.AllAsync(files, async hash =>
            Assert.Equal(hash, Samples.Sha512((await server.GetAsync($"{P}/blobs/sha512/{hash}", "viewer secret for tests")).Body)));
        (await server.GetAsync($"{P}/jobs/expired/results")).Expect(410);
        (await server.GetAsync($"{P}/jobs", NoToken)).Expect(404);

        // It must take new work too: the same test keeps its id, and so its history.
        var runs = await server.TotalAsync($"{P}/history?test=pays");
        await server.ReportAsync("<testsuite><testcase name='pays'/></testsuite>", "revision=4444444&job=unit&branch=main");
        Assert.Equal(runs + 1, await server.TotalAsync($"{P}/history?test=pays"));
        Assert.Equal(1, await server.TotalAsync($"{P}/tests?name=pays"));
        Assert.Empty(await storage.VerifyAsync(settings));
    }
}
