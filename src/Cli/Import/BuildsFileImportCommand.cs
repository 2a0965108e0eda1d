using System.Text.Json;
using Logherd.Commands.Import;
using Logherd.Formats;
using Logherd.Formats.Input;

namespace Logherd.Cli.Import;

/// <summary><c>logherd import builds-4h</c>: takes in the files of builds that Mozilla's Buildbot published.</summary>
internal sealed class BuildsFileImportCommand : ClientCommand
{
    private const string StandardInput = "-";

    private readonly Operand<string[]> _files =
        new("FILE...", "builds-4h, builds-pending or builds-running, gzipped or not; - is standard input");

    public BuildsFileImportCommand()
        : base(
            "builds-4h",
            "Import builds from a builds-4h file, each into the project that its branch names",
            example: "builds-4h.js.gz")
    {
        IsPatient = true;
        Add(_files);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var import = new BuildsFileImport(call);
        var problems = new List<string>();
        foreach (var file in call.Get(_files))
        {
            await ImportBar.ShowAsync(call.Printer, report => ImportAsync(call, file, import, report));
            problems.AddRange(import.Rejected.Select(cause => $"{file}: {cause}"));
            import.Rejected.Clear();
        }

        problems.ForEach(call.Printer.Note);
        var projects = import.Imported > 0 ? $" into {string.Join(", ", import.ImportedByProject.Keys)}" : "";
        var skipped = import.Skipped > 0
            ? $"; skipped {import.Skipped} without a branch, builder or revision of their own"
            : "";
        call.Printer.Result(
            new { import.Imported, import.Skipped, Projects = import.ImportedByProject, Rejected = problems },
            $"Imported {Plural.Count(import.Imported, "build")}{projects}{skipped}.");
        return problems.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static async Task ImportAsync(
        ClientCall call, string file, BuildsFileImport import, Action<string, double> report)
    {
        var path = Path.Combine(call.CommandEnvironment.Folder, file);
        try
        {
            await using var input = file == StandardInput ? call.CommandEnvironment.OpenInput() : File.OpenRead(path);
            await using var content = LogInput.Open(input, long.MaxValue, call.Cancellation);
            var length = input.CanSeek ? input.Length : 0;
            await ReadAsync(content, import, () => report($"{import.Imported} builds", ShareRead()));

            double ShareRead() => length > 0 ? (double)input.Position / length : 0;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or LogRefusedException)
        {
            import.Rejected.Add(FileProblems.Describe(fault, path));
        }

        await import.FlushAsync();
    }

    private static async Task ReadAsync(LogInput content, BuildsFileImport import, Action reportProgress)
    {
        var builds = new BuildsFile(content);
        string? problem;
        try
        {
            foreach (var build in builds.Read())
            {
                await import.AddAsync(build);
                reportProgress();
            }

            problem = builds.IsRecognized ? null : "This is not builds-4h: it has no 'builds', 'pending' or 'running'.";
        }
        catch (JsonException fault)
        {
            problem = $"This is not valid JSON, and the rest of the file was not read: {JsonInput.Describe(fault)}";
        }

        if ((content.Damage is { } damage ? $"{damage}; only the part before that was read." : problem) is { } cause)
        {
            import.Rejected.Add(cause);
        }
    }
}
