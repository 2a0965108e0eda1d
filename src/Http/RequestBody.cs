using System.IO.Compression;
using Microsoft.AspNetCore.Http.Features;

namespace Logherd.Http;

/// <summary>Reads request bodies within a limit, whatever content type the sender claims.</summary>
internal static class RequestBody
{
    /// <summary>For JSON, which is held in memory. RabbitMQ 4 has the same limit on a message.</summary>
    public const int MaxJsonBytes = 16 << 20;

    public static async Task<JsonInput> ReadJsonAsync(this HttpRequest request) =>
        JsonInput.Parse(await request.ReadBytesAsync());

    /// <summary>The whole body, inflated if it was sent with <c>Content-Encoding: gzip</c>.</summary>
    public static async Task<byte[]> ReadBytesAsync(this HttpRequest request)
    {
        request.LimitBody(MaxJsonBytes);
        var ct = request.HttpContext.RequestAborted;
        if (request.Headers.ContentEncoding != "gzip")
        {
            return await ReadAllAsync(request.Body, MaxJsonBytes, "The body", ct);
        }

        try
        {
            await using var inflated = new GZipStream(request.Body, CompressionMode.Decompress, leaveOpen: true);
            return await ReadAllAsync(inflated, MaxJsonBytes, "The inflated body", ct);
        }
        catch (InvalidDataException)
        {
            throw ProblemException.BadRequest("The body is marked as gzip, but it is damaged or is not gzip.");
        }
    }

    /// <summary>Sets the largest body of this request, and refuses at once one that is announced as larger.</summary>
    public static void LimitBody(this HttpRequest request, long limit)
    {
        if (request.ContentLength > limit)
        {
            throw ProblemException.TooLarge("The body", limit);
        }

        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
        {
            // Kestrel counts the framing of a chunked body too. The reader enforces the exact limit.
            size.MaxRequestBodySize = limit + (limit / 2) + 1024;
        }
    }

    public static async Task<byte[]> ReadAllAsync(Stream stream, int limit, string what, CancellationToken ct)
    {
        using var bytes = new MemoryStream();
        var buffer = new byte[Math.Min(limit + 1, 16 << 10)];
        int count;
        while ((count = await stream.ReadAsync(buffer, ct)) > 0)
        {
            if (bytes.Length + count > limit)
            {
                throw ProblemException.TooLarge(what, limit);
            }

            bytes.Write(buffer, 0, count);
        }

        return bytes.ToArray();
    }
}
