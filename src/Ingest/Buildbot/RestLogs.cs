using System.Runtime.CompilerServices;
using Logherd.Ingest.Fetching;

namespace Logherd.Ingest.Buildbot;

/// <summary>Reads one build from the REST API of its master.</summary>
/// <param name="downloader">Keeps to the allow-list.</param>
/// <param name="buildUrl">Ends in <c>api/v2/builds/ID</c>.</param>
internal sealed class RestLogs(LogDownloader downloader, string buildUrl) : IBuildLogs
{
    /// <summary>Buildbot breaks a line at 4,096 characters, so a page is a few megabytes at most.</summary>
    private const int PageLines = 2000;

    private readonly Uri _api = new(new Uri(buildUrl), "..");

    public Task<JsonInput> GetChangesAsync(CancellationToken ct) => GetAsync($"{buildUrl}/changes", ct);

    public async Task<IEnumerable<JsonInput>> GetStepsAsync(CancellationToken ct) =>
        ListIn(await GetAsync($"{buildUrl}/steps", ct), "steps");

    public async Task<IEnumerable<JsonInput>> GetLogsAsync(JsonInput step, CancellationToken ct) =>
        ListIn(await GetAsync($"{_api}steps/{step["stepid"].Integer()}/logs", ct), "logs");

    /// <summary>The raw form would be one request, but it has lost the streams.</summary>
    public async IAsyncEnumerable<string> ReadAsync(JsonInput log, [EnumeratorCancellation] CancellationToken ct)
    {
        var lines = log["num_lines"].Integer() ?? 0;
        for (long offset = 0; offset < lines; offset += PageLines)
        {
            var page = lines > PageLines ? $"?offset={offset}&limit={PageLines}" : "";
            var answer = await GetAsync($"{_api}logs/{log["logid"].Integer()}/contents{page}", ct);
            var content = string.Concat(ListIn(answer, "logchunks").Select(chunk => chunk["content"].Text()));
            if (content == "")
            {
                var cause = $"Buildbot gave only {offset} of a log's {lines} lines.";
                throw new FetchException(cause) { IsTransient = true };
            }

            yield return content;
        }
    }

    private static IEnumerable<JsonInput> ListIn(JsonInput answer, string name) => answer[name].IsArray
        ? answer[name].Items()
        : throw new FetchException($"The master's answer has no '{name}'. Is this the address of a Buildbot?");

    private async Task<JsonInput> GetAsync(string url, CancellationToken ct) =>
        JsonInput.Parse(await downloader.ReadAsync(url, ct), $"The answer from {url}");
}
