using Logherd.Client;
using Logherd.Commands.Spool;

namespace Logherd.Commands.Upload;

/// <summary><c>logherd upload</c>: stores files with their manifest, and submits the job that made them.</summary>
internal sealed class UploadCommand : ClientCommand
{
    private const int DefaultTimeoutSeconds = 600;
    private const int DefaultParallelism = 4;

    private readonly Operand<string[]> _paths =
        new("[PATH...]", "Files, folders, and globs with *, ? and **; without any, only what 'run' could not send");

    private readonly Flag<bool> _wait = new("--wait", "Wait until the job's logs are parsed, and print its counts");
    private readonly Flag<int?> _timeout = new("--timeout SECONDS", $"The longest wait [{DefaultTimeoutSeconds}]");
    private readonly Flag<int?> _parallel = new("--parallel N", $"How many files at once [{DefaultParallelism}]");
    private readonly Option<string> _spool = RunSpool.CreateOption();
    private readonly JobOptions _job;

    public UploadCommand()
        : base(
            "upload",
            "Upload logs, reports and other files, as a job if its revision and name are known",
            example: "results/ 'logs/**/*.log' --job unit --wait")
    {
        IsPatient = true;
        _job = new JobOptions(this, isForUpload: true);
        Add(_paths, _wait, _timeout, _parallel, _spool);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var report = new UploadReport(call.Printer, call.Client.Project!);
        var paths = call.Get(_paths) ?? [];
        var isAwaited = call.Get(_wait);
        var timeout = TimeSpan.FromSeconds(call.Positive(_timeout) ?? DefaultTimeoutSeconds);
        var options = new UploadOptions { Parallelism = call.Positive(_parallel) ?? DefaultParallelism };
        if (paths.Length == 0)
        {
            return await SendOnlySpoolAsync(call, report, isAwaited);
        }

        var plan = _job.Read(call, isAwaited);
        var found = FindFiles(call, paths, report);

        // What an earlier build left behind is no reason for this one to fail.
        await SendSpoolAsync(call, report, (what, problem) => call.Printer.Note($"{what}: {problem}"));
        var upload = found.Files.Count == 0 ? null : await UploadBar.ShowAsync(call, found.Files, options);
        if (upload is not null)
        {
            report.Uploaded(upload, hasJob: plan is not null);
        }

        // A job whose reports are missing is submitted all the same, or its push would look well without it.
        var job = plan?.With(upload, found.Missing.ConvertAll(missing => missing.Path));
        if (job is not null && await SubmitAsync(call, job, report) && isAwaited)
        {
            report.Parsed(await ParsedJob.AwaitAsync(call, job.JobGuid!, timeout));
        }

        return report.Finish();
    }

    /// <summary>A script whose list of files came out empty must not seem to have submitted its job.</summary>
    private async Task<int> SendOnlySpoolAsync(ClientCall call, UploadReport report, bool isAwaited)
    {
        if (isAwaited || _job.IsDescribed(call))
        {
            throw new UsageException("--wait and a job's options need a PATH. Without one, only the spool is sent.");
        }

        if (await SendSpoolAsync(call, report, report.Fail) == 0)
        {
            report.SentNoRuns();
        }

        return report.Finish();
    }

    private async Task<int> SendSpoolAsync(ClientCall call, UploadReport report, Action<string, string> onProblem)
    {
        var runs = await SpoolUpload.SendAsync(call, RunSpool.Of(call, _spool), onProblem);
        report.SentRuns(runs);
        return runs.Count;
    }

    /// <summary>A path that finds nothing fails the command, but what the others find is still worth having.</summary>
    private static FoundFiles FindFiles(ClientCall call, string[] paths, UploadReport report)
    {
        var found = FoundFiles.Search(paths, call.CommandEnvironment.Folder);
        found.Missing.ForEach(missing => report.Fail(missing.Path, missing.Problem));
        return found.Excess is { } excess ? throw new UsageException(excess) : found;
    }

    private static async Task<bool> SubmitAsync(ClientCall call, Job job, UploadReport report)
    {
        var errors = await JobSender.SubmitAsync(call.Client, job, call.Cancellation);
        report.Submitted(job, errors);
        return errors.Count == 0;
    }
}
