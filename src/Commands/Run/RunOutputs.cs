using Logherd.Client;
using Logherd.Commands.Spool;
using Logherd.Commands.Upload;

namespace Logherd.Commands.Run;

/// <summary>The options of <c>run</c> that say what to keep beside the log: files, a property and a metric.</summary>
internal sealed class RunOutputs
{
    private const string EmptyFileName = "empty";

    private readonly Flag<string[]> _required =
        new("--upload GLOB", "Reports and files to upload afterwards; if it finds none, the job cannot be a success");
    private readonly Flag<string[]> _optional =
        new("--upload-optional GLOB", "The same for files that there may be none of, such as screenshots");
    private readonly Flag<string> _property =
        new("--property NAME", "Keep the standard output as this property of the job");
    private readonly Flag<string> _metric =
        new("--metric NAME", "Keep the number that begins the last line of standard output as this metric");
    private readonly Flag<string> _unit = new("--unit UNIT", "The metric's unit, such as ms");
    private readonly Flag<bool> _higher = new("--higher-is-better", "A fall in the metric is a regression");

    public RunOutputs(ToolCommand command) => command.Add(_required, _optional, _property, _metric, _unit, _higher);

    /// <summary>Refuses now what the server would refuse only after the command has run.</summary>
    public void Check(ClientCall call)
    {
        foreach (var option in new[] { _property, _metric, _unit })
        {
            RunCommand.CheckName(call, option);
        }

        if (call.Get(_property) is { } name && JobFieldNames.All.Contains(name))
        {
            throw new UsageException($"--property cannot be '{name}', which is a field of every job.");
        }

        if (call.Get(_metric) is null && (call.Get(_unit) is not null || call.Get(_higher)))
        {
            throw new UsageException("--unit and --higher-is-better need --metric.");
        }
    }

    public RunEnd AddFiles(ClientCall call, SpooledRun run, RunEnd end)
    {
        var required = call.Get(_required) ?? [];
        string[] all = [.. required, .. call.Get(_optional) ?? []];
        try
        {
            var found = FoundFiles.Search(all, call.CommandEnvironment.Folder);
            if (found.Excess is { } excess)
            {
                return WithoutFiles(excess);
            }

            var missing = found.Missing.FindAll(path => required.Select(FoundFiles.NameOf).Contains(path.Path));
            missing.ForEach(path => call.Printer.Note($"{path.Path}: {path.Problem}"));
            return end with
            {
                Files = found.Files.ToDictionary(file => file.Name, file => PathOf(file, run)),
                MissingFiles = missing.ConvertAll(path => path.Path),
            };
        }
        catch (Exception fault) when (RunSpool.IsFault(fault))
        {
            return WithoutFiles(fault.Message);
        }

        RunEnd WithoutFiles(string cause)
        {
            call.Printer.Note($"No files are uploaded. {cause}");
            return end with { MissingFiles = [string.Join(' ', all)] };
        }
    }

    /// <summary>What a command prints when it fails is no value.</summary>
    public RunEnd AddValues(ClientCall call, OutputValue output, RunEnd end)
    {
        if (end.ExitCode == 0 && call.Get(_property) is { } property)
        {
            if (output.Text is { } text)
            {
                end = end with { Properties = new() { [property] = text } };
            }
            else
            {
                call.Printer.Note(
                    $"The property {property} is not set: the output is empty, or over {OutputValue.MaxBytes} bytes.");
            }
        }

        if (end.ExitCode == 0 && call.Get(_metric) is { } metric)
        {
            if (output.Number is { } number)
            {
                var isLowerBetter = !call.Get(_higher);
                end = end with { Metric = new RunMetric(metric, number, call.Get(_unit), isLowerBetter) };
            }
            else
            {
                call.Printer.Note(
                    $"The metric {metric} is not recorded: the last line must begin with a number, such as 12.5.");
            }
        }

        return end;
    }

    /// <summary>
    /// A file without length may be a named pipe, which blocks its opener. So an empty one stands in.
    /// </summary>
    private static string PathOf(UploadFile file, SpooledRun run)
    {
        var target = File.ResolveLinkTarget(file.Path, returnFinalTarget: true) as FileInfo ?? new FileInfo(file.Path);
        if (target is not { Exists: true, Length: 0 })
        {
            return file.Path;
        }

        File.WriteAllBytes(run.PathOf(EmptyFileName), []);
        return EmptyFileName;
    }
}
