namespace Logherd.Client;

public sealed partial class LogherdClient
{
    /// <summary>Reads the project's pushes, newest first, fetching each page as it is needed.</summary>
    /// <param name="options">Filters, order and limit.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IAsyncEnumerable<PushRow> ListPushesAsync(
        ListOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ListAsync("pushes", options, cancellationToken).Select(row => new PushRow(row));

    /// <summary>Reads the project's jobs, latest first, fetching each page as it is needed.</summary>
    /// <param name="options">Filters, order and limit.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IAsyncEnumerable<JobRow> ListJobsAsync(
        ListOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ListAsync("jobs", options, cancellationToken).Select(row => new JobRow(row));

    /// <summary>Reads the project's failures, latest job first, fetching each page as it is needed.</summary>
    /// <param name="options">Filters, order and limit.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IAsyncEnumerable<FailureRow> ListFailuresAsync(
        ListOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ListAsync("failures", options, cancellationToken).Select(row => new FailureRow(row));
}
