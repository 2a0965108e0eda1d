using System.Text;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>
/// A running step, which takes one call at a time. It numbers the bytes that it sends, so a retry never repeats any in
/// the log. After a call has thrown, start the step again and go on from <see cref="OffsetOf"/>.
/// </summary>
public sealed class LiveStep
{
    // Half of the server's limit, so that in base64 it still passes a proxy that takes bodies of a megabyte.
    private const int MaxBytesInRequest = 512 << 10;
    private const int MaxPiecesInRequest = 2000;

    private static readonly string[] ChannelNames = ["stdout", "stderr", "header"];

    private readonly Transport _transport;
    private readonly string _jobPath;
    private readonly string _path;
    private long[] _offsets;

    private LiveStep(Transport transport, string jobPath, string path, JsonElement receipt)
    {
        _transport = transport;
        _jobPath = jobPath;
        _path = path;
        _offsets = Array.ConvertAll(ChannelNames, name => receipt.Field("offsets")?.Number(name) ?? 0);
        LogId = receipt.Number("log_id") ?? throw Responses.Unexpected("a step");
        LostAfter = TimeSpan.FromSeconds(receipt.Number("lost_after") ?? throw Responses.Unexpected("a step"));
        HasEnded = receipt.Field("ended") is { ValueKind: JsonValueKind.True };
    }

    /// <summary>The step's log.</summary>
    public long LogId { get; }

    /// <summary>How long the job may go without output or a heartbeat before the server marks it as lost.</summary>
    public TimeSpan LostAfter { get; }

    /// <summary>Whether it has been finished, and so takes no more output.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>How many bytes the server has stored.</summary>
    /// <param name="channel">Of which output.</param>
    public long OffsetOf(OutputChannel channel) => _offsets[(int)channel];

    /// <summary>Appends text, as UTF-8. Readers see a line once its line break has been sent.</summary>
    /// <param name="channel">Where it was written.</param>
    /// <param name="text">The text, with its line breaks.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>A task that ends once the text is stored.</returns>
    public Task WriteAsync(OutputChannel channel, string text, CancellationToken cancellationToken = default) =>
        AppendAsync([new StepOutput(channel, Encoding.UTF8.GetBytes(text))], cancellationToken);

    /// <summary>Appends any amount of output, in order and in as few requests as it can.</summary>
    /// <param name="output">What the step has written since the last call.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>A task that ends once all of it is stored.</returns>
    public async Task AppendAsync(IEnumerable<StepOutput> output, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        foreach (var batch in Batch(output))
        {
            long[] offsets = [.. _offsets];
            var pieces = new List<object>();
            foreach (var piece in batch)
            {
                var channel = (int)piece.Channel;
                pieces.Add(new { stream = ChannelNames[channel], offset = offsets[channel], data = piece.Data });
                offsets[channel] += piece.Data.Length;
            }

            await PostAsync($"{_path}/output", pieces, cancellationToken).ConfigureAwait(false);
            _offsets = offsets;
        }
    }

    /// <summary>Says that the job is alive. Without output, call it well within <see cref="LostAfter"/>.</summary>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>A task that ends once the server has heard it.</returns>
    public Task HeartbeatAsync(CancellationToken cancellationToken = default) =>
        PostAsync($"{_jobPath}/heartbeat", new { }, cancellationToken);

    /// <summary>Ends the step, but not its job. Its log becomes a blob and is parsed.</summary>
    /// <param name="ending">How it went. The default is a success.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>A task that ends once that is stored.</returns>
    public async Task FinishAsync(StepEnding? ending = null, CancellationToken cancellationToken = default)
    {
        var body = new
        {
            result = ending?.Result?.ToString().ToLowerInvariant(),
            exit_code = ending?.ExitCode,
            ended_at = ending?.EndedAt,
            message = ending?.Message,
        };
        await PostAsync($"{_path}/finish", body, cancellationToken).ConfigureAwait(false);
        HasEnded = true;
    }

    internal static async Task<LiveStep> StartAsync(
        Transport transport, string jobPath, string key, StepOptions options, CancellationToken ct)
    {
        var path = $"{jobPath}/steps/{Uri.EscapeDataString(key)}";
        var body = JsonSerializer.SerializeToUtf8Bytes(new { name = options.Name, started_at = options.StartedAt });
        var receipt =
            await transport.ReadJsonAsync(new Request(HttpMethod.Put, path).WithJson(body), ct).ConfigureAwait(false);
        return new LiveStep(transport, jobPath, path, receipt);
    }

    private static IEnumerable<List<StepOutput>> Batch(IEnumerable<StepOutput> output)
    {
        List<StepOutput> batch = [];
        var room = MaxBytesInRequest;
        foreach (var piece in output)
        {
            for (var rest = piece.Data; !rest.IsEmpty;)
            {
                var part = rest[..Math.Min(rest.Length, room)];
                batch.Add(new StepOutput(piece.Channel, part));
                room -= part.Length;
                rest = rest[part.Length..];
                if (room == 0 || batch.Count == MaxPiecesInRequest)
                {
                    yield return batch;
                    batch = [];
                    room = MaxBytesInRequest;
                }
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private Task<JsonElement> PostAsync(string path, object body, CancellationToken ct)
    {
        var request = new Request(HttpMethod.Post, path) { IsIdempotent = true };
        return _transport.ReadJsonAsync(request.WithJson(JsonSerializer.SerializeToUtf8Bytes(body)), ct);
    }
}
