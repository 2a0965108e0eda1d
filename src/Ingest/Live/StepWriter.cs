using System.Buffers;
using System.Text;
using Logherd.Formats.Text;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Live;

/// <summary>Starts, ends and resumes the steps of one job. The caller holds the project's lock and the job's heartbeat.</summary>
internal sealed class StepWriter(Session session, Project project, StoredJob job, LogQueue queue)
{
    // Worded as CI systems word it, so that it is found as the cause and is known for trouble with the infrastructure.
    private const string LostMessage = "The job lost communication with the server.";

    /// <summary>Finds the step, resumed if it was lost, or starts it.</summary>
    public async Task<StoredStep> OpenAsync(string key, StepStart start, string address)
    {
        var step = await StoredStep.FindAsync(session, job.Id, key) ?? await StartAsync(key, start, address);
        if (step.IsLost && !await HasExpiredAsync(step))
        {
            await ResumeAsync(step);
        }

        return step;
    }

    /// <summary>Closes the log, and queues it to be made a blob and parsed. A step that has ended stays as it is.</summary>
    public async Task EndAsync(StoredStep step, StepEnding ending)
    {
        if (step.EndedAt is not null)
        {
            return;
        }

        step.EndedAt = Math.Max(ending.EndedAt?.Milliseconds ?? session.Now, step.StartedAt);
        step.ExitCode = ending.ExitCode;
        step.Result = ending.Result ?? (ending.ExitCode is null or 0 ? JobResults.Success : JobResults.Busted);
        await step.SaveAsync(session, LastLinesOf(step, ending.Message));

        const string enqueue = "UPDATE logs SET parse_status = 'pending', due_at = @Now, attempts = 0 WHERE id = @LogId";
        await session.ExecuteAsync(enqueue, new { step.LogId, session.Now });
        session.AfterCommit(queue.Added.Raise);
        await AnnounceAsync(step);
    }

    public async Task LoseRunningStepsAsync(long heardAt)
    {
        foreach (var step in await StoredStep.LoadRunningAsync(session, job.Id))
        {
            step.IsLost = true;
            await EndAsync(step, new StepEnding(JobResults.Exception, EndedAt: heardAt, Message: LostMessage));
        }
    }

    private static byte[] LastLinesOf(StoredStep step, string? message)
    {
        var text = new ArrayBufferWriter<byte>();
        Array.ForEach(step.Streams, stream => stream.WriteTail(text));
        string?[] lines =
        [
            message is null ? null : StepLog.Note(message),
            step.ExitCode is null or 0 ? null : StepLog.Note($"The command exited with code {step.ExitCode}."),
            StepLog.LastLine(step.Result!, DateTimeOffset.FromUnixTimeMilliseconds(step.EndedAt!.Value)),
        ];
        return [.. text.WrittenSpan, .. Encoding.UTF8.GetBytes(string.Concat(lines))];
    }

    /// <summary>Retention has taken the beginning of its log, so there is nothing to go on from.</summary>
    private Task<bool> HasExpiredAsync(StoredStep step) =>
        session.FindAsync<bool>("SELECT expired_at IS NOT NULL FROM logs WHERE id = @LogId", new { step.LogId });

    private async Task<StoredStep> StartAsync(string key, StepStart start, string address)
    {
        const string addLog = """
            INSERT INTO logs (project_id, job_id, identity, kind, name, parse_status, due_at, created_at)
            VALUES (@projectId, @Id, @identity, 'step', @name, 'live', @Now, @Now)
            RETURNING id
            """;
        const string addStep = """
            INSERT INTO steps (log_id, job_id, step_key, address, started_at)
            VALUES (@logId, @Id, @key, @address, @startedAt)
            """;
        var count = await session.FindAsync<long>("SELECT COUNT(*) FROM steps WHERE job_id = @Id", new { job.Id });
        if (count >= ApiLimits.MaxStepsPerJob)
        {
            throw ProblemException.Conflict($"The job has {ApiLimits.MaxStepsPerJob:N0} steps, which is the limit.");
        }

        var name = start.Name ?? key;
        var startedAt = start.StartedAt?.Milliseconds ?? session.Now;
        var identity = StoredText.Identity(LogKinds.Step, key, "");
        var logId = await session.FindAsync<long>(addLog, new { projectId = project.Id, job.Id, identity, name, session.Now });
        await session.ExecuteAsync(addStep, new { logId, job.Id, key, address, startedAt });

        var step = new StoredStep { LogId = logId, JobId = job.Id, StepKey = key, StartedAt = startedAt };
        var firstLine = StepLog.FirstLine(name, DateTimeOffset.FromUnixTimeMilliseconds(startedAt));
        await step.SaveAsync(session, Encoding.UTF8.GetBytes(firstLine));
        await AnnounceAsync(step);
        return step;
    }

    /// <summary>
    /// Takes back the ending that a lost step was given, and what was concluded from it. If the log has become a blob
    /// meanwhile, that goes on serving as its beginning.
    /// </summary>
    private async Task ResumeAsync(StoredStep step)
    {
        const string sql = """
            DELETE FROM step_chunks WHERE log_id = @LogId AND ends_at > @OutputSize;
            DELETE FROM error_lines WHERE log_id = @LogId AND line > @OutputLines;
            DELETE FROM log_causes WHERE log_id = @LogId;
            UPDATE error_lines SET cause_rank = NULL WHERE log_id = @LogId;
            UPDATE steps SET sealed_size = @OutputSize WHERE log_id = @LogId AND sealed_size > @OutputSize;
            UPDATE steps SET scanned_size = sealed_size WHERE log_id = @LogId AND scanned_size < sealed_size;
            UPDATE logs
            SET parse_status = 'live', lease = NULL, error = NULL, is_reparse = FALSE, format = NULL, lines = NULL,
                is_broken = NULL, summary = NULL, signature = NULL, cause_line = NULL
            WHERE id = @LogId
            """;
        await session.ExecuteAsync(sql, new { step.LogId, step.OutputSize, step.OutputLines });
        step.IsLost = false;
        step.EndedAt = null;
        step.Result = null;
        step.Size = step.OutputSize;
        step.Lines = step.OutputLines;
        await step.SaveAsync(session, []);
        await AnnounceAsync(step);
    }

    private async Task AnnounceAsync(StoredStep step)
    {
        await JobTotals.RefreshAsync(session, project, job.Id);
        var log = (await LogReport.FindAsync(session, step.LogId))!;
        var state = step.EndedAt is null ? JobStates.Running : JobStates.Completed;
        var payload = new { log.Project, log.Revision, log.JobGuid, log.JobName, log.LogId, log.Name, state, step.Result };
        Outbox.Add(session, project, "step.changed", payload, detail: state);
    }
}
