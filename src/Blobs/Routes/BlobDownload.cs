using Logherd.Blobs.Storage;
using Microsoft.Net.Http.Headers;

namespace Logherd.Blobs.Routes;

/// <summary>
/// Serves a file that a user uploaded, so that it can be looked at but can never act as a page of ours.
/// </summary>
internal static class BlobDownload
{
    /// <summary>
    /// Scripts do not run and nothing is loaded from elsewhere. A report keeps its own styles and pictures.
    /// </summary>
    private const string Sandbox =
        "sandbox; default-src 'none'; img-src data:; media-src 'self'; style-src 'unsafe-inline'";

    private const string PlainText = "text/plain; charset=utf-8";

    public static IResult Serve(HttpContext context, BlobStore blobs, Upload upload)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Sandbox;
        headers.XContentTypeOptions = "nosniff";

        // The bytes never change, but a project can become private, so caches must ask each time.
        headers.CacheControl = context.Project().IsPrivate ? "private, no-cache" : "no-cache";
        if (upload.IsGzipEncoded)
        {
            headers.ContentEncoding = "gzip";
        }

        if (upload.Name is { } name)
        {
            headers.ContentDisposition = Disposition(name);
        }

        return TypedResults.Stream(
            blobs.Open(upload, context.RequestAborted),
            ContentTypeOf(upload.Name),
            entityTag: new EntityTagHeaderValue($"\"{upload.Hash}\""),
            enableRangeProcessing: true);
    }

    /// <summary>
    /// The text after the last dot, in lower case. As in blobber, a name without a dot is its own extension.
    /// </summary>
    public static string ExtensionOf(string name) => name[(name.LastIndexOf('.') + 1)..].ToLowerInvariant();

    /// <summary>
    /// Script and style types are left out on purpose, so that no page can include an upload as its own code.
    /// </summary>
    private static string ContentTypeOf(string? name) => ExtensionOf(name ?? "") switch
    {
        "txt" or "log" or "extra" or "tap" or "jsonl" or "out" or "md" or "csv" or "diff" or "patch" => PlainText,
        "html" or "htm" => "text/html; charset=utf-8",
        "json" => "application/json",
        "xml" or "trx" => "application/xml",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "gif" => "image/gif",
        "jpg" or "jpeg" => "image/jpeg",
        "webp" => "image/webp",
        "webm" => "video/webm",
        "mp4" => "video/mp4",
        "gz" => "application/gzip",
        "zip" => "application/zip",
        _ => "application/octet-stream",
    };

    private static string Disposition(string name)
    {
        var baseName = name[(name.LastIndexOfAny(['/', '\\']) + 1)..];
        var plain = string.Concat(baseName.Select(character => character is < ' ' or > '~' or '"' ? '_' : character));
        var disposition = $"inline; filename=\"{plain}\"";
        return plain == baseName ? disposition : $"{disposition}; filename*=UTF-8''{Uri.EscapeDataString(baseName)}";
    }
}
