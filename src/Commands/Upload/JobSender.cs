using Logherd.Client;

namespace Logherd.Commands.Upload;

internal static class JobSender
{
    /// <returns>What is wrong with the job, whether we or the server found it. Nothing if it is stored.</returns>
    public static async Task<IReadOnlyList<FieldError>> SubmitAsync(LogherdClient client, Job job, CancellationToken ct)
    {
        var jobs = new JobCollection { job };
        return jobs.Validate() is { Count: > 0 } errors ? errors : (await client.SubmitAsync(jobs, ct)).Rejected;
    }
}
