using System.Security.Cryptography;
using System.Text.Json;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;

namespace Logherd.Features.Backups;

/// <param name="Name">The table.</param>
/// <param name="Rows">How many it has.</param>
/// <param name="LastId">The highest id that it had handed out.</param>
/// <param name="Sha256">That of its file.</param>
internal sealed record BackupTable(string Name, long Rows, long LastId, string Sha256);

/// <summary>What <c>backup.json</c> holds. Later releases must go on reading every format that was released.</summary>
internal sealed record BackupContents
{
    public const int LatestFormat = 1;

    public required int Format { get; init; }

    public required string CreatedAt { get; init; }

    /// <summary>They say which tables and columns there are.</summary>
    public required List<string> Migrations { get; init; }

    public required List<BackupTable> Tables { get; init; }

    /// <summary>The keys of the objects that were missing or damaged in the store already.</summary>
    public required List<string> LostObjects { get; init; }
}

/// <summary>The files of a backup. <c>backup.json</c> is written last, so a folder without it is unfinished.</summary>
internal sealed class BackupFolder(string root)
{
    /// <summary>The search index is made again on restoring. The others describe processes and a store that stay behind.</summary>
    private static readonly string[] LeftOut = ["search_pages", "processes", "leases", "dropped_objects", "installation"];

    private static readonly JsonSerializerOptions Strict =
        new(Json.Options) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public string Root => root;

    public string TablesFolder => Path.Combine(root, "tables");

    public string BlobsFolder => Path.Combine(root, "blobs");

    public string AdminTokenPath => Path.Combine(root, "admin-token");

    /// <summary>Laid out as in a data folder.</summary>
    public DiskObjectStore Objects => new(BlobsFolder);

    private string ContentsPath => Path.Combine(root, "backup.json");

    public static List<SchemaTable> TablesOf(IReadOnlyCollection<string> migrations) =>
        Schema.Of(migrations).FindAll(table => !LeftOut.Contains(table.Name));

    /// <summary>The root may be one that the operator made, open to others, so what is inside is closed as well.</summary>
    public void Create() => Array.ForEach([root, TablesFolder, BlobsFolder], DataFolder.CreatePrivate);

    public string PathOf(string table) => Path.Combine(TablesFolder, $"{table}.jsonl.zst");

    public async Task<string> HashAsync(string table, CancellationToken ct)
    {
        await using var file = File.OpenRead(PathOf(table));
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file, ct));
    }

    public IAsyncEnumerable<Blob> ReadBlobsAsync(CancellationToken ct) =>
        TableFile.ReadAsync(PathOf("blobs"), ct).Select(row => row.Deserialize<Blob>(Json.Options)!);

    public void Finish(BackupContents contents)
    {
        var unfinished = ContentsPath + ".new";
        using (var file = File.Create(unfinished))
        {
            JsonSerializer.Serialize(file, contents, Json.Options);
            file.Flush(flushToDisk: true);
        }

        FolderSync.Flush(TablesFolder);
        File.Move(unfinished, ContentsPath);
        FolderSync.Flush(root);
    }

    public BackupContents ReadContents()
    {
        if (!File.Exists(ContentsPath))
        {
            throw new StartupException(Directory.Exists(TablesFolder)
                ? $"The backup in {root} was never finished: it has no backup.json."
                : $"There is no backup in {root}.");
        }

        try
        {
            var json = JsonElement.Parse(JsonText.Normalize(File.ReadAllBytes(ContentsPath)));
            return json.GetProperty("format").GetInt32() <= BackupContents.LatestFormat
                ? json.Deserialize<BackupContents>(Strict)!
                : throw new StartupException("The backup was made by a newer Logherd, in a newer format. Upgrade this program.");
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Damaged("backup.json cannot be read");
        }
    }

    public StartupException Damaged(string problem) => new($"The backup in {root} is damaged: {problem}. Nothing was restored.");
}
