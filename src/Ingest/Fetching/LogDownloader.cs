using System.IO.Compression;
using System.Net;
using Logherd.Blobs.Storage;

namespace Logherd.Ingest.Fetching;

/// <summary>Downloads a log from an allowed host. It follows redirects by itself, so as to check each one.</summary>
internal sealed class LogDownloader(FetchOptions options, BlobSpool spool) : IDisposable
{
    private const int MaxRedirects = 5;
    private const int MaxAnswerBytes = 64 << 20;

    /// <summary>Bounds a host that never stops sending a trickle.</summary>
    private static readonly TimeSpan MaxDownloadTime = TimeSpan.FromHours(1);

    private readonly HttpClient _http = OutgoingHttp.CreateClient(options.Timeout);

    private delegate Task<T> BodyReader<T>(Stream body, bool isGzipEncoded, CancellationToken ct);

    /// <summary>The bytes stay as they were sent. The parser knows gzip by its first bytes.</summary>
    public Task<StagedBlob> DownloadAsync(string url, CancellationToken ct) =>
        GetAsync(url, (body, _, deadline) => spool.StageAsync(body, options.MaxBytes, deadline), ct);

    /// <summary>Reads an answer of an API into memory.</summary>
    public Task<byte[]> ReadAsync(string url, CancellationToken ct) => GetAsync(url, ReadAnswerAsync, ct);

    public void Dispose() => _http.Dispose();

    private static async Task<byte[]> ReadAnswerAsync(Stream body, bool isGzipEncoded, CancellationToken ct)
    {
        try
        {
            await using var plain = isGzipEncoded ? new GZipStream(body, CompressionMode.Decompress) : body;
            return await RequestBody.ReadAllAsync(plain, MaxAnswerBytes, "An answer of the log's host", ct);
        }
        catch (Exception fault) when (fault is ProblemException or InvalidDataException)
        {
            throw new FetchException(fault.Message) { IsTransient = fault is InvalidDataException };
        }
    }

    private async Task<T> GetAsync<T>(string url, BodyReader<T> read, CancellationToken ct)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ct);
        deadline.CancelAfter(MaxDownloadTime);
        try
        {
            using var response = await FollowAsync(ParseUrl(url), deadline.Token);
            Check(response);
            var content = await response.Content.ReadAsStreamAsync(deadline.Token);
            await using var body = new IdleTimeoutStream(content, options.Timeout);
            return await read(body, response.Content.Headers.ContentEncoding.Contains("gzip"), deadline.Token);
        }
        catch (ProblemException)
        {
            throw TooLarge();
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            throw new FetchException("The download timed out.") { IsTransient = true };
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException)
        {
            throw new FetchException($"The download failed: {fault.Message}") { IsTransient = true };
        }
    }

    private static Uri ParseUrl(string text) =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) ? url : throw NotHttp();

    private static FetchException NotHttp() => new("The log's address is not an http or https URL.");

    private async Task<HttpResponseMessage> FollowAsync(Uri url, CancellationToken ct)
    {
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            CheckAllowed(url);
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.AcceptEncoding.ParseAdd("gzip");
            var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, ct);
            if ((int)response.StatusCode is < 300 or >= 400 || response.Headers.Location is not { } location)
            {
                return response;
            }

            response.Dispose();
            url = Uri.TryCreate(url, location, out var target) ? target : throw NotHttp();
        }

        throw new FetchException($"The download was redirected more than {MaxRedirects} times.");
    }

    private void CheckAllowed(Uri url)
    {
        if (url.Scheme is not ("http" or "https"))
        {
            throw NotHttp();
        }

        if (!options.AllowList.Allows(url))
        {
            var entry = AllowList.EntryFor(url);
            var advice = $"To fetch from it, start the server with --fetch-allow {entry} (or LOGHERD_FETCH_ALLOW).";
            throw new FetchException($"The host {url.Host} is not on the allow-list. {advice}") { BlockedHost = entry };
        }
    }

    private void Check(HttpResponseMessage response)
    {
        if (response.StatusCode != HttpStatusCode.OK)
        {
            var isFinal = response.StatusCode is HttpStatusCode.Forbidden or HttpStatusCode.NotFound
                or HttpStatusCode.Unauthorized or HttpStatusCode.Gone;
            throw new FetchException($"The log's host answered {(int)response.StatusCode}.") { IsTransient = !isFinal };
        }

        if (response.Content.Headers.ContentLength > options.MaxBytes)
        {
            throw TooLarge();
        }
    }

    private FetchException TooLarge() =>
        new($"The log is larger than the limit of {options.MaxBytes:N0} bytes (--fetch-max-size).");
}
