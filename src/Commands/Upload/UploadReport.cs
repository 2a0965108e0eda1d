using System.Text.Json;
using Logherd.Client;
using Logherd.Commands.Spool;

namespace Logherd.Commands.Upload;

/// <summary>Tells what an upload did: line by line as it goes, or as one JSON object at its end.</summary>
internal sealed class UploadReport(Printer printer, string project)
{
    private readonly List<object> _errors = [];
    private readonly Dictionary<string, object?> _json = new()
    {
        ["project"] = project,
        ["files"] = Array.Empty<object>(),
        ["manifest_url"] = null,
        ["job_guid"] = null,
    };

    public void Fail(string? file, string error)
    {
        _errors.Add(new { file, error });
        printer.Note(file is null ? error : $"{file}: {error}");
    }

    public void SentRuns(List<RunStart> runs)
    {
        _json["runs"] = runs.Select(run => new { run.JobGuid, run.JobName, Step = run.StepName });
        runs.ForEach(run => Say($"Sent {run.StepName} of the job {run.JobName} from the spool: {run.JobGuid}"));
    }

    public void SentNoRuns() => Say("Nothing was sent from the spool.");

    public void Uploaded(UploadResult upload, bool hasJob)
    {
        _json["files"] = upload.Files.Select(
            file => new { file.Name, file.Size, file.Hash, file.Url, Skipped = file.WasSkipped, file.Error });
        _json["manifest_url"] = upload.ManifestUrl;
        foreach (var file in upload.Files.Where(file => file.Error is not null))
        {
            Fail(file.Name, file.Error!);
        }

        var stored = upload.Files.Count(file => file.Error is null);
        var skipped = upload.Files.Count(file => file.WasSkipped);
        var share = stored == upload.Files.Count ? "" : $"{stored} of ";
        var known = skipped > 0 ? $" ({skipped} already there)" : "";
        Say($"Uploaded {share}{Plural.Count(upload.Files.Count, "file")} to {project}{known}.");
        if (upload.ManifestUrl is not null)
        {
            Say($"Manifest: {upload.ManifestUrl}");
        }

        if (!hasJob)
        {
            Say("No job was submitted. That takes --revision and --job.");
        }
    }

    public void Submitted(Job job, IReadOnlyList<FieldError> errors)
    {
        foreach (var error in errors)
        {
            Fail(file: null, $"The job was refused: {error.Detail}");
        }

        if (errors.Count == 0)
        {
            _json["job_guid"] = job.JobGuid;
            _json["job_name"] = job.Name;
            _json["revision"] = job.Push!.Revision;
            Say($"Job {job.Name} on {job.Push.Revision}: {job.JobGuid}");
        }
    }

    public void Parsed(ParsedJob parsed)
    {
        var job = parsed.Job;
        foreach (var field in new[] { "result", "tests", "passed", "failed", "skipped", "failures", "broken" })
        {
            _json[field] = job.Json.GetProperty(field);
        }

        _json["logs"] = parsed.Logs;
        parsed.Logs.ForEach(Check);
        var hasLogs = parsed.Logs.Exists(log => log.Text("parse_status") != ParseStatuses.Skipped);
        var tests = Plural.Count(job.Tests, "test");
        var counts = $"{tests}, {job.Passed} passed, {job.Failed} failed, {job.Skipped} skipped";
        Say($"{job.Result}: {(hasLogs ? counts : "none of the files is a log or a report")}");
    }

    /// <returns>The exit code.</returns>
    public int Finish()
    {
        _json["errors"] = _errors;
        printer.Result(_json);
        return _errors.Count == 0 ? ExitCodes.Success : ExitCodes.Failed;
    }

    private void Check(JsonElement log)
    {
        var name = log.Text("name");
        switch (log.Text("parse_status"))
        {
            case ParseStatuses.Pending:
                Fail(name, "It was not parsed in time, and stays in the queue. See --timeout.");
                break;
            case ParseStatuses.Failed or ParseStatuses.Blocked:
                Fail(name, log.Text("error"));
                break;
            case ParseStatuses.Skipped:
                Say($"{name} is kept, but not parsed. {log.Text("error")}".TrimEnd());
                break;
        }

        foreach (var warning in log.Items("warnings"))
        {
            printer.Note($"{name}: warning: {warning}");
        }
    }

    private void Say(string line)
    {
        if (!printer.IsJson)
        {
            printer.Line(line);
        }
    }
}
