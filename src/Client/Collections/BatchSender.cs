using System.Buffers;
using System.Net;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>Sends one collection in batches, and adds up the answers.</summary>
internal sealed class BatchSender(Transport transport, string path)
{
    private const int MaxItems = 500;
    private const int MaxBytes = 4 * 1024 * 1024;

    private readonly List<FieldError> _rejected = [];
    private int _stored;

    public async Task<SubmitResult> SendAsync(IEnumerable<byte[]> items, CancellationToken ct)
    {
        var first = 0;
        foreach (var batch in Batches(items))
        {
            await SendBatchAsync(batch, first, ct).ConfigureAwait(false);
            first += batch.Length;
        }

        return new SubmitResult(_stored, _rejected);
    }

    private static IEnumerable<byte[][]> Batches(IEnumerable<byte[]> items)
    {
        var batch = new List<byte[]>();
        var bytes = 0L;
        foreach (var item in items)
        {
            if (batch.Count == MaxItems || (batch.Count > 0 && bytes + item.Length > MaxBytes))
            {
                yield return [.. batch];
                batch.Clear();
                bytes = 0;
            }

            batch.Add(item);
            bytes += item.Length;
        }

        if (batch.Count > 0)
        {
            yield return [.. batch];
        }
    }

    private async Task SendBatchAsync(byte[][] batch, int first, CancellationToken ct)
    {
        // The server ends in the same state however often it gets a message.
        var request = new Request(HttpMethod.Post, path) { IsIdempotent = true }.WithJson(Join(batch));
        try
        {
            var answer = await transport.ReadJsonAsync(request, ct).ConfigureAwait(false);
            _stored += (int)(answer.Number("stored") ?? throw Responses.Unexpected("a count of stored items"));
            AddRejected(answer, first);
        }
        catch (LogherdException fault) when (fault.Problem is { } problem && problem.Field("rejected") is not null)
        {
            AddRejected(problem, first);
        }
        catch (LogherdException fault) when (fault.StatusCode == HttpStatusCode.RequestEntityTooLarge)
        {
            await SendInHalvesAsync(batch, first, fault, ct).ConfigureAwait(false);
        }
    }

    /// <summary>A proxy may allow less than we send at once.</summary>
    private async Task SendInHalvesAsync(byte[][] batch, int first, LogherdException tooLarge, CancellationToken ct)
    {
        if (batch.Length == 1)
        {
            _rejected.Add(new FieldError(first, field: null, tooLarge.Message));
            return;
        }

        var half = batch.Length / 2;
        await SendBatchAsync(batch[..half], first, ct).ConfigureAwait(false);
        await SendBatchAsync(batch[half..], first + half, ct).ConfigureAwait(false);
    }

    private void AddRejected(JsonElement answer, int first)
    {
        if (answer.Field("rejected") is { ValueKind: JsonValueKind.Array } rejected)
        {
            _rejected.AddRange(rejected.EnumerateArray().Select(item =>
                new FieldError(
                    first + (int)(item.Number("index") ?? 0), item.Text("field"), item.Text("detail") ?? "")));
        }
    }

    private static byte[] Join(byte[][] items)
    {
        var array = new ArrayBufferWriter<byte>(items.Sum(item => item.Length + 1) + 1);
        foreach (var item in items)
        {
            array.Write(array.WrittenCount == 0 ? "["u8 : ","u8);
            array.Write(item);
        }

        array.Write("]"u8);
        return array.WrittenSpan.ToArray();
    }
}
