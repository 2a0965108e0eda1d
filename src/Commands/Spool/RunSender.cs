using System.Diagnostics;
using System.Net;
using System.Text.Json;
using Logherd.Client;
using Logherd.Commands.Upload;

namespace Logherd.Commands.Spool;

/// <summary>
/// Sends a run from the spool, while it goes on or at any time after. It keeps no record of what it has sent: the
/// server says how much output it has, and every other request may be repeated.
/// </summary>
/// <param name="client">A client of the run's project.</param>
/// <param name="run">The run.</param>
/// <param name="onProgress">Is called whenever the server has taken something.</param>
internal sealed class RunSender(LogherdClient client, SpooledRun run, Action onProgress) : IProgress<UploadProgress>
{
    private static readonly TimeSpan MaxQuietPeriod = TimeSpan.FromSeconds(30);

    private readonly Stopwatch _quiet = new();
    private (LiveStep Step, OutputFile.Reader Unsent)? _connection;
    private bool _isLogFull;

    /// <summary>Sends the output so far or, if there has long been none, a heartbeat.</summary>
    public async Task<LiveStep> CatchUpAsync(CancellationToken ct)
    {
        var (step, unsent) = _connection ?? await ConnectAsync(ct);

        // After a fault only the server knows how far we have come.
        _connection = null;
        _isLogFull |= step.HasEnded && unsent.ReadBatch().Count > 0;
        while (!_isLogFull && unsent.ReadBatch() is { Count: > 0 } batch)
        {
            await AppendAsync(step, batch, ct);
        }

        if (_quiet.Elapsed > MaxQuietPeriod || _quiet.Elapsed > step.LostAfter / 4)
        {
            await step.HeartbeatAsync(ct);
            NoteProgress();
        }

        _connection = (step, unsent);
        return step;
    }

    /// <summary>Sends all that is left of a run that has ended, and takes it out of the spool.</summary>
    /// <returns>The files that could not be read or were refused.</returns>
    public async Task<List<UploadedFile>> CompleteAsync(CancellationToken ct)
    {
        var end = run.End;
        var step = await CatchUpAsync(ct);
        var files = end.Files.Select(file => new UploadFile(file.Key, run.PathOf(file.Value))).ToList();
        var ending = new StepEnding
        {
            Result = end.Result,
            ExitCode = end.ExitCode,
            EndedAt = end.EndedAt,
            Message = end.Message,
        };
        if (_isLogFull)
        {
            files.Add(UnsentOutput.Write(run, step));
            ending.Message =
                $"This log is full. The rest of the output is in the file {files[^1].Name}. {end.Message}".TrimEnd();
        }

        var upload = files.Count == 0
            ? null
            : await client.UploadAsync(files, new UploadOptions { Progress = this }, ct);
        await PostMetricAsync(end.Metric, ct);

        // The step stays open until its job has the reports, so that a job that has ended is never a success too early.
        await SubmitAsync(DescribeEnd(end, upload), ct);
        await step.FinishAsync(ending, ct);
        NoteProgress();
        run.Delete();
        return [.. upload?.Files.Where(file => file.Error is not null) ?? []];
    }

    public void Report(UploadProgress value) => NoteProgress();

    private async Task<(LiveStep, OutputFile.Reader)> ConnectAsync(CancellationToken ct)
    {
        var start = run.Start;
        var job = start.ToJob(JobState.Running);
        job.StartedAt = start.StartedAt;
        await SubmitAsync(job, ct);
        var options = new StepOptions { Name = start.StepName, StartedAt = start.StartedAt };
        var step = await client.StartStepAsync(start.JobGuid, start.StepKey, options, ct);
        NoteProgress();
        return (step, run.Output.ReadAfter(step));
    }

    private async Task AppendAsync(LiveStep step, List<StepOutput> batch, CancellationToken ct)
    {
        try
        {
            await step.AppendAsync(batch, ct);
            NoteProgress();
        }
        catch (LogherdException fault) when (
            fault.Problem is { ValueKind: JsonValueKind.Object } problem && problem.TryGetProperty("log_full", out _))
        {
            _isLogFull = true;
        }
    }

    /// <summary>It gives no start time, so that the job keeps that of its first step.</summary>
    private Job DescribeEnd(RunEnd end, UploadResult? upload)
    {
        var job = run.Start.ToJob(end.EndsJob ? JobState.Completed : JobState.Running);
        job.EndedAt = end.EndsJob ? end.EndedAt : null;
        job.ExitCode = end.ExitCode;
        PlannedJob.Attach(job, upload, end.MissingFiles);
        foreach (var (name, value) in end.Properties)
        {
            job.Extra[name] = value;
        }

        return job;
    }

    private async Task PostMetricAsync(RunMetric? metric, CancellationToken ct)
    {
        if (metric is not null)
        {
            var body = new { run.Start.JobGuid, Run = run.Start.StepKey, Values = new[] { metric } };
            await client.SendAsync(HttpMethod.Post, "metrics", JsonSerializer.SerializeToNode(body, Json.Options), ct);
            NoteProgress();
        }
    }

    private async Task SubmitAsync(Job job, CancellationToken ct)
    {
        if (await JobSender.SubmitAsync(client, job, ct) is [var error, ..])
        {
            throw new LogherdException($"The job was refused: {error.Detail}", HttpStatusCode.BadRequest);
        }

        NoteProgress();
    }

    private void NoteProgress()
    {
        _quiet.Restart();
        onProgress();
    }
}
