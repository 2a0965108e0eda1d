namespace Logherd.Ingest.Jobs;

/// <summary>A step as the build system tells of it, apart from any log.</summary>
internal sealed record ReportedStep(string Name, string Result, long? StartedAt, long? EndedAt);

internal static class ReportedSteps
{
    /// <summary>Only finished jobs report steps, so the first account stands.</summary>
    public static Task SaveAsync(Session session, IEnumerable<(long JobId, JobSubmission Message)> messages)
    {
        var steps = messages
            .SelectMany(row => row.Message.Steps.Select((step, ordinal) => (row.JobId, Ordinal: ordinal, Step: step)))
            .ToList();
        var rows = RowBatch.Of("reported_steps", steps)
            .Integer("job_id", row => row.JobId)
            .Integer("ordinal", row => row.Ordinal)
            .Text("name", row => row.Step.Name)
            .Text("result", row => row.Step.Result)
            .Integer("started_at", row => row.Step.StartedAt)
            .Integer("ended_at", row => row.Step.EndedAt);
        return session.InsertAsync(rows, "ON CONFLICT DO NOTHING");
    }
}
