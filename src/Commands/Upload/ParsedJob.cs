using System.Diagnostics;
using System.Text.Json;
using Logherd.Client;
using Logherd.Commands.Remote;

namespace Logherd.Commands.Upload;

/// <summary>A job and its logs, once they have left the parse queue or the wait is over.</summary>
internal sealed record ParsedJob(JobRow Job, List<JsonElement> Logs)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(2);

    public static async Task<ParsedJob> AwaitAsync(ClientCall call, string guid, TimeSpan timeout)
    {
        var waited = Stopwatch.StartNew();
        var pending = new ListOptions { Limit = 1 }.Where("job_guid", guid)
            .Where("parse_status", ParseStatuses.Pending)
            .Select("id");
        var pause = FirstPause;
        while (waited.Elapsed < timeout && await call.Client.ListAsync("logs", pending).AnyAsync(call.Cancellation))
        {
            await Task.Delay(pause, call.Cancellation);
            pause = pause < MaxPause ? pause * 1.5 : MaxPause;
        }

        var ofJob = new ListOptions().Where("job_guid", guid).OrderBy("name");
        var logs = await call.Client.ListAsync("logs", ofJob).ToListAsync(call.Cancellation);
        var job = await call.Client.ListJobsAsync(new ListOptions().Where("guid", guid))
            .FirstOrDefaultAsync(call.Cancellation);
        return new ParsedJob(
            job ?? throw new LogherdException($"The job {guid} is gone.", System.Net.HttpStatusCode.NotFound),
            logs);
    }
}
