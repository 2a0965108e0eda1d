using System.CommandLine;
using Logherd.Blobs;
using Logherd.Client;

namespace Logherd.Cli;

/// <summary><c>logherd upload</c>: stores files with their manifest, and submits the job that made them.</summary>
internal sealed class UploadCommand : ClientCommand
{
    private const int DefaultTimeoutSeconds = 600;
    private const int DefaultParallelism = 4;

    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "Files, folders, and globs with *, ? and **",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> _wait = new("--wait")
    {
        Description = "Wait until the job's logs are parsed, and print its counts",
    };
    private readonly Option<int?> _timeout = new("--timeout")
    {
        Description = $"The longest wait [{DefaultTimeoutSeconds}]",
        HelpName = "SECONDS",
    };
    private readonly Option<int?> _parallel = new("--parallel")
    {
        Description = $"How many files at once [{DefaultParallelism}]",
        HelpName = "N",
    };
    private readonly JobOptions _job;

    public UploadCommand()
        : base("upload", "Upload files; with a revision and a job name, also submit the job")
    {
        IsPatient = true;
        _job = new JobOptions(this);
        Add(_paths);
        Add(_wait);
        Add(_timeout);
        Add(_parallel);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var report = new UploadReport(call.Printer, call.Client.Project!);
        var isAwaited = call.Parsed.GetValue(_wait);
        var timeout = TimeSpan.FromSeconds(Positive(call, _timeout) ?? DefaultTimeoutSeconds);
        var options = new UploadOptions { Parallelism = Positive(call, _parallel) ?? DefaultParallelism };
        var plan = _job.Read(call, isAwaited);
        var files = FindFiles(call, report);
        if (files.Count == 0)
        {
            return report.Finish();
        }

        var upload = await UploadBar.ShowAsync(call, files, options);
        report.Uploaded(upload, hasJob: plan is not null);
        var job = upload.ManifestUrl is null ? null : plan?.With(upload);
        if (job is not null && await SubmitAsync(call, job, report) && isAwaited)
        {
            report.Parsed(await ParsedJob.AwaitAsync(call, job.JobGuid!, timeout));
        }

        return report.Finish();
    }

    /// <summary>A path that finds nothing fails the command, but what the others find is still worth having.</summary>
    private IReadOnlyList<UploadFile> FindFiles(ClientCall call, UploadReport report)
    {
        var folder = call.Surroundings.Folder;
        var usable = new List<string>();
        foreach (var path in call.Values(_paths))
        {
            if (ProblemWith(path, folder) is { } problem)
            {
                report.Fail(path, problem);
            }
            else
            {
                usable.Add(path);
            }
        }

        var files = UploadFile.Find(usable, folder);
        return files.Count <= ManifestEndpoints.MostFiles
            ? files
            : throw new UsageException(
                $"An upload takes {ManifestEndpoints.MostFiles} files, not {files.Count}. Zip them, or name fewer.");
    }

    private static string? ProblemWith(string path, string folder)
    {
        try
        {
            return UploadFile.Find([path], folder).Count > 0 ? null : "No file was found.";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
    }

    private static async Task<bool> SubmitAsync(ClientCall call, Job job, UploadReport report)
    {
        var jobs = new JobCollection { job };
        var errors = jobs.Validate();
        if (errors.Count == 0)
        {
            errors = (await call.Client.SubmitAsync(jobs, call.Cancellation)).Rejected;
        }

        report.Submitted(job, errors);
        return errors.Count == 0;
    }

    private static int? Positive(ClientCall call, Option<int?> option) =>
        call.Parsed.GetValue(option) is (null or >= 1) and var value
            ? value
            : throw new UsageException($"{option.Name} must be 1 or more.");
}
