using System.CommandLine;
using Logherd.Client;
using Logherd.Commands.Remote;
using Logherd.Commands.Spool;
using Logherd.Commands.Upload;

namespace Logherd.Commands.Run;

/// <summary>The options of <c>run</c> that say what to keep beside the log: files, a property and a metric.</summary>
internal sealed class RunOutputs
{
    private const string EmptyFileName = "empty";

    private readonly Option<string[]> _required = new("--upload")
    {
        Description = "Reports and files to upload afterwards; if it finds none, the job cannot be a success",
        HelpName = "GLOB",
    };
    private readonly Option<string[]> _optional = new("--upload-optional")
    {
        Description = "The same for files that there may be none of, such as screenshots",
        HelpName = "GLOB",
    };
    private readonly Option<string> _property = new("--property")
    {
        Description = "Keep the standard output as this property of the job",
        HelpName = "NAME",
    };
    private readonly Option<string> _metric = new("--metric")
    {
        Description = "Keep the number that begins the last line of standard output as this metric",
        HelpName = "NAME",
    };
    private readonly Option<string> _unit = new("--unit") { Description = "The metric's unit, such as ms", HelpName = "UNIT" };
    private readonly Option<bool> _higher = new("--higher-is-better") { Description = "A fall in the metric is a regression" };

    public RunOutputs(Command command) =>
        Array.ForEach<Option>([_required, _optional, _property, _metric, _unit, _higher], command.Add);

    /// <summary>Refuses now what the server would refuse only after the command has run.</summary>
    public void Check(ClientCall call)
    {
        foreach (var option in new[] { _property, _metric, _unit })
        {
            RunCommand.CheckName(call, option);
        }

        if (call.Parsed.GetValue(_property) is { } name && JobFieldNames.All.Contains(name))
        {
            throw new UsageException($"--property cannot be '{name}', which is a field of every job.");
        }

        if (call.Parsed.GetValue(_metric) is null && (call.Parsed.GetValue(_unit) is not null || call.Parsed.GetValue(_higher)))
        {
            throw new UsageException("--unit and --higher-is-better need --metric.");
        }
    }

    public RunEnd AddFiles(ClientCall call, SpooledRun run, RunEnd end)
    {
        var required = call.Parsed.GetValue(_required) ?? [];
        string[] all = [.. required, .. call.Parsed.GetValue(_optional) ?? []];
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
        if (end.ExitCode == 0 && call.Parsed.GetValue(_property) is { } property)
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

        if (end.ExitCode == 0 && call.Parsed.GetValue(_metric) is { } metric)
        {
            if (output.Number is { } number)
            {
                var isLowerBetter = !call.Parsed.GetValue(_higher);
                end = end with { Metric = new RunMetric(metric, number, call.Parsed.GetValue(_unit), isLowerBetter) };
            }
            else
            {
                call.Printer.Note($"The metric {metric} is not recorded: the last line must begin with a number, such as 12.5.");
            }
        }

        return end;
    }

    /// <summary>A file without length may be a named pipe, which blocks whoever opens it. So an empty one stands in.</summary>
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
