using Logherd.Commands.Import;
using Logherd.Ingest.Buildbot;

namespace Logherd.Cli.Import;

/// <summary><c>logherd import buildbot</c>: backfills from a Buildbot 3 master, or catches up with it.</summary>
internal sealed class BuildbotImportCommand : ClientCommand
{
    private readonly Operand<string> _master = new("URL", "The master's web address");
    private readonly Flag<string[]> _builders = new("--builder NAME", "Only this builder; repeatable");
    private readonly Flag<string> _since =
        new("--since TIME", "Only builds that started at this time or date, or later");

    public BuildbotImportCommand()
        : base(
            "buildbot",
            "Import the builds that the project lacks from a Buildbot 3 master",
            example: "http://buildbot.example.com:8010 --since 2026-01-01")
    {
        IsPatient = true;
        Add(_master, _since, _builders);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var project = call.Client.Project;
        var url = BuildbotEndpoints.MasterOf(call.Get(_master))
            ?? throw new UsageException(
                "URL must look like http://buildbot.example.com:8010, with no password or query.");
        long? since = call.Get(_since) is { } text
            ? StoredTime.Parse(text) ?? throw new UsageException($"--since {StoredTime.Rule}.")
            : null;
        var builders = call.Get(_builders) ?? [];
        using var master = new BuildbotMaster(url);
        var import = new BuildbotImport(call, master);
        string? error = null;
        try
        {
            await ImportBar.ShowAsync(call.Printer, report => import.RunAsync(builders, since, report));
        }
        catch (Exception fault) when (fault is MasterException or ProblemException)
        {
            error = fault.Message;
            call.Printer.Note($"{error} Check the master's address. Running this again goes on from here.");
        }

        import.Rejected.ForEach(call.Printer.Note);
        call.Printer.Result(
            new { project, import.Imported, import.Known, import.Rejected, error },
            $"Imported {Plural.Count(import.Imported, "build")} into {project}; it had {import.Known} already.");
        if (import.Imported > 0)
        {
            call.Printer.Note(
                $"The server fetches their logs, if it runs with --fetch-allow {AllowList.EntryFor(url)}.");
        }

        return error is null && import.Rejected.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }
}
