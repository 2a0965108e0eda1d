using System.Text;
using Logherd.Blobs.Storage;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Logherd.Blobs.Routes;

/// <summary>The multipart body of a blobber upload, read as a stream. Its parts may come in any order.</summary>
internal sealed class BlobberForm : IDisposable
{
    private const int MaxParts = 32;
    private const int MaxFieldBytes = 64 << 10;
    private const int BufferSize = 128 << 10;

    public string? Branch { get; private set; }

    public bool IsCompressed { get; private set; }

    public string FileName { get; private set; } = "";

    public StagedBlob? File { get; private set; }

    public async Task ReadAsync(HttpRequest request, BlobSpool spool, CancellationToken ct)
    {
        var boundary = HeaderUtilities.RemoveQuotes(request.GetTypedHeaders().ContentType?.Boundary ?? "").Value;
        if (string.IsNullOrEmpty(boundary) || boundary.Length > 200)
        {
            return;
        }

        try
        {
            var reader = new MultipartReader(boundary, request.Body, BufferSize);
            for (var count = 0; count < MaxParts && await reader.ReadNextSectionAsync(ct) is { } part; count++)
            {
                await ReadPartAsync(part, spool, ct);
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw ProblemException.BadRequest("The multipart body is cut off or malformed!");
        }
    }

    public void Dispose() => File?.Dispose();

    private async Task ReadPartAsync(MultipartSection part, BlobSpool spool, CancellationToken ct)
    {
        var disposition = part.GetContentDispositionHeader();
        switch (disposition?.Name.Value)
        {
            case "branch":
                Branch = await ReadTextAsync(part, ct);
                break;
            case "compressed":
                IsCompressed = await ReadTextAsync(part, ct) == "True";
                break;
            case "blob" when File is null:
                var name = disposition.FileNameStar.HasValue ? disposition.FileNameStar : disposition.FileName;
                FileName = StoredText.Clean(HeaderUtilities.UnescapeAsQuotedString(name).ToString());
                File = await spool.StageAsync(part.Body, ct);
                break;
        }
    }

    private static async Task<string> ReadTextAsync(MultipartSection part, CancellationToken ct) =>
        Encoding.UTF8.GetString(await RequestBody.ReadAllAsync(part.Body, MaxFieldBytes, "A form field", ct));
}
