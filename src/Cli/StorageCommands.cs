using System.Data.Common;
using Logherd.Features.Backups;
using Logherd.Server.Backups;
using Logherd.Server.Settings;

namespace Logherd.Cli;

/// <summary><c>logherd backup</c>, <c>restore</c> and <c>verify</c>, on the storage that <c>serve</c> uses.</summary>
internal static class StorageCommands
{
    private static readonly Setting[] StorageSettings =
        [KnownSettings.Data, KnownSettings.Database, KnownSettings.S3Bucket, KnownSettings.S3Url];

    private delegate Task<int> StorageAction(
        ParseResult parsed, OpenStorage storage, Printer printer, CancellationToken ct);

    public static Command Backup()
    {
        var path = new Operand<string>("FOLDER", "A new or empty folder");
        var command = new ToolCommand(
            "backup",
            "Copy the database and the blobs, while the service runs or not",
            example: "/backups/monday") { path };
        return Runs(command, async (parsed, storage, printer, ct) =>
        {
            var folder = FolderOf(parsed, path);
            return Print(printer, "Backed up", folder, await new Backup(storage, folder).WriteAsync(ct));
        });
    }

    public static Command Restore()
    {
        var path = new Operand<string>("FOLDER", "What 'logherd backup' wrote");
        var command = new ToolCommand(
            "restore",
            "Fill a new data folder, or PostgreSQL and S3, from a backup",
            example: "/backups/monday") { path };
        return Runs(command, async (parsed, storage, printer, ct) =>
        {
            var folder = FolderOf(parsed, path);
            return Print(printer, "Restored", folder, await new Restore(folder, storage).RunAsync(ct));
        });
    }

    public static Command Verify() => Runs(
        new ToolCommand("verify", "Check every hash and reference that is stored", example: "--data /var/lib/logherd"),
        (_, storage, printer, ct) => VerifyAsync(storage, printer, ct));

    private static async Task<int> VerifyAsync(OpenStorage storage, Printer printer, CancellationToken ct)
    {
        var verification = new Verification(storage, problem => printer.Result(new { problem }, problem));
        var counts = await verification.RunAsync(ct);
        var outcome = counts.Problems == 0 ? "All is sound." : $"Found {Amounts.Count(counts.Problems, "problem")}.";
        printer.Result(
            counts,
            $"Checked {Amounts.Count(counts.Blobs, "blob")} of {Amounts.Size(counts.Bytes)}, the results of " +
            $"{Amounts.Count(counts.Packs, "log")} and {counts.References} kinds of reference. {outcome}");
        return counts.Problems == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static BackupFolder FolderOf(ParseResult parsed, Argument<string> path) =>
        parsed.GetRequiredValue(path) is { Length: > 0 } given
            ? new BackupFolder(Path.TrimEndingDirectorySeparator(Path.GetFullPath(given)))
            : throw new UsageException("Name the backup's folder.");

    private static int Print(Printer printer, string verb, BackupFolder folder, BackupContents contents)
    {
        var rows = contents.Tables.Sum(table => table.Rows);
        var blobs = contents.Tables.Single(table => table.Name == "blobs").Rows;
        printer.Result(
            new { Folder = folder.Root, contents.CreatedAt, rows, blobs, contents.LostObjects },
            $"{verb} {Amounts.Count(rows, "row")} and {Amounts.Count(blobs, "blob")}, " +
            $"as of {contents.CreatedAt} ({folder.Root}).");
        if (contents.LostObjects.Count == 0)
        {
            return ExitCodes.Success;
        }

        printer.Note(
            $"The backup lacks {Amounts.Count(contents.LostObjects.Count, "object")} that the blob store had lost " +
            "or damaged. Check --data and --s3-bucket; 'logherd verify' names the files.");
        return ExitCodes.Failed;
    }

    private static ToolCommand Runs(ToolCommand command, StorageAction action)
    {
        var flags = new SettingFlags(command, StorageSettings);
        var json = new Flag<bool>("--json", "Print JSON, one object a line");
        command.Options.Add(json);
        command.SetAction(async (parsed, ct) =>
        {
            var printer = new Printer((CommandEnvironment)parsed.InvocationConfiguration, parsed.GetValue(json));
            await using var storage = StorageOpener.Open(flags.Read(parsed));
            try
            {
                return await action(parsed, storage, printer, ct);
            }
            catch (Exception fault)
                when (fault is DbException or IOException or UnauthorizedAccessException or OutageException)
            {
                var cause = fault is OutageException ? fault.GetBaseException().Message : "";
                throw new StartupException($"{command.Name} failed: {fault.Message} {cause}".Trim());
            }
        });
        return command;
    }
}
