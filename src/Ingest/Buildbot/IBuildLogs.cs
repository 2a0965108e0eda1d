namespace Logherd.Ingest.Buildbot;

/// <summary>Where the steps and logs of one build come from. Both are in the shapes of Buildbot's REST API.</summary>
internal interface IBuildLogs
{
    Task<IEnumerable<JsonInput>> GetStepsAsync(CancellationToken ct);

    Task<IEnumerable<JsonInput>> GetLogsAsync(JsonInput step, CancellationToken ct);

    /// <summary>A log's content, in pieces of whole lines.</summary>
    IAsyncEnumerable<string> ReadAsync(JsonInput log, CancellationToken ct);
}

/// <summary>The logs that a reporter with <c>want_logs_content</c> puts into its message.</summary>
internal sealed class PushedLogs(JsonInput build) : IBuildLogs
{
    public static bool AreIn(JsonInput build) =>
        build["steps"].IsArray
        && build["steps"].Items().All(step => step["logs"].IsArray && step["logs"].Items().All(log => log.Has("content")));

    public Task<IEnumerable<JsonInput>> GetStepsAsync(CancellationToken ct) => Task.FromResult(build["steps"].Items());

    public Task<IEnumerable<JsonInput>> GetLogsAsync(JsonInput step, CancellationToken ct) =>
        Task.FromResult(step["logs"].Items());

    public IAsyncEnumerable<string> ReadAsync(JsonInput log, CancellationToken ct) =>
        AsyncEnumerable.Repeat(log["content"]["content"].Text() ?? "", 1);
}
