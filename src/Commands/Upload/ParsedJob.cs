using System.Text.Json;
using Logherd.Client;

namespace Logherd.Commands.Upload;

/// <summary>A job and its logs, once they have left the parse queue or the wait is over.</summary>
internal sealed record ParsedJob(JobRow Job, List<JsonElement> Logs)
{
    public static async Task<ParsedJob> AwaitAsync(ClientCall call, string guid, TimeSpan timeout)
    {
        var pending = new ListOptions { Limit = 1 }.Where("job_guid", guid)
            .Where("parse_status", ParseStatuses.Pending)
            .Select("id");
        await Polling.UntilAsync(
            () => call.Client.ListAsync("logs", pending).AnyAsync(call.Cancellation).AsTask(),
            isPending => !isPending,
            timeout,
            call.Cancellation);

        var ofJob = new ListOptions().Where("job_guid", guid).OrderBy("name");
        var logs = await call.Client.ListAsync("logs", ofJob).ToListAsync(call.Cancellation);
        var job = await call.Client.ListJobsAsync(new ListOptions().Where("guid", guid))
            .FirstOrDefaultAsync(call.Cancellation);
        return new ParsedJob(
            job ?? throw new LogherdException($"The job {guid} is gone.", System.Net.HttpStatusCode.NotFound),
            logs);
    }
}
