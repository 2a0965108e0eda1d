namespace Logherd.Client;

public sealed partial class LogherdClient
{
    /// <summary>
    /// Starts a step of a job, whose output people can then follow while you send it. Starting a step that exists
    /// changes nothing, and tells how much of its output the server has.
    /// </summary>
    /// <param name="jobGuid">A job that has been submitted.</param>
    /// <param name="key">Tells the step from the job's others. At most 200 characters.</param>
    /// <param name="options">Its name and time.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The step, to write to and to finish.</returns>
    public Task<LiveStep> StartStepAsync(
        string jobGuid,
        string key,
        StepOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(jobGuid);
        ArgumentException.ThrowIfNullOrWhiteSpace(key);
        var jobPath = Resolve($"jobs/{Uri.EscapeDataString(jobGuid)}");
        return LiveStep.StartAsync(_transport, jobPath, key, options ?? new StepOptions(), cancellationToken);
    }
}
