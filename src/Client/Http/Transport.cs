using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>
/// Sends requests, with retries and failover. It is no message handler, because a retry has to make its body anew
/// and may go to another host, and because an upload may take any time as long as it moves.
/// </summary>
internal sealed class Transport
{
    private static readonly TimeSpan MaxBackOff = TimeSpan.FromSeconds(30);

    /// <summary>Asked to stay away for longer than this, we tell the caller instead of seeming to hang.</summary>
    private static readonly TimeSpan MaxRetryAfter = TimeSpan.FromMinutes(5);

    private static readonly ProductInfoHeaderValue UserAgent =
        new("Logherd.Client", typeof(Transport).Assembly.GetName().Version?.ToString(3));

    private readonly HttpClient _http;
    private readonly Uri[] _servers;
    private readonly AuthenticationHeaderValue? _credentials;
    private readonly int _maxRetries;
    private readonly Backoff _backoff;
    private volatile int _lastGoodServer;

    public Transport(HttpClient http, LogherdClientOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.MaxRetries);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.RetryDelay, TimeSpan.Zero);
        _http = http;
        _servers = [.. options.FallbackUrls.Prepend(options.Url).Select(RootOf)];
        _credentials = CredentialsOf(options.Token?.Trim());
        _maxRetries = options.MaxRetries;
        _backoff = new Backoff(options.RetryDelay, MaxBackOff);
        Timeout = options.Timeout;
    }

    public TimeSpan Timeout { get; }

    /// <summary>Redirects are reported, since following one would drop the token and turn a POST into a GET.</summary>
    public static SocketsHttpHandler CreateHandler() => new()
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    };

    public async Task<JsonElement> ReadJsonAsync(Request request, CancellationToken ct)
    {
        using var response = await SendAsync(request, ct).ConfigureAwait(false);
        return await Responses.ReadJsonAsync(response, ct).ConfigureAwait(false);
    }

    /// <summary>Gives a successful answer, or throws <see cref="LogherdException"/>.</summary>
    public async Task<HttpResponseMessage> SendAsync(Request request, CancellationToken ct)
    {
        var firstServer = _lastGoodServer;
        for (var attempt = 0; ; attempt++)
        {
            var (round, turn) = Math.DivRem(attempt, _servers.Length);
            var server = (firstServer + turn) % _servers.Length;
            var endsRound = turn == _servers.Length - 1;
            try
            {
                var response = await SendOnceAsync(request, _servers[server], ct).ConfigureAwait(false);
                _lastGoodServer = server;
                return response;
            }
            catch (LogherdException fault)
                when (MayRetry(request, fault) && !(endsRound && IsOutOfRetries(round, fault)))
            {
                if (endsRound)
                {
                    await BackOffAsync(round, fault.RetryAfter, ct).ConfigureAwait(false);
                }
            }
        }
    }

    public Task BackOffAsync(int round, TimeSpan? retryAfter, CancellationToken ct)
    {
        var pause = _backoff.PauseAfter(round);
        return Task.Delay(retryAfter > pause ? retryAfter.Value : pause, ct);
    }

    private bool IsOutOfRetries(int round, LogherdException fault) =>
        round >= _maxRetries || fault.RetryAfter > MaxRetryAfter;

    private static bool MayRetry(Request request, LogherdException fault)
    {
        var wasTurnedAway = fault.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable;
        var neverLeft = fault.InnerException is HttpRequestException
        {
            HttpRequestError: HttpRequestError.ConnectionError or HttpRequestError.NameResolutionError,
        };
        return fault.IsTransient && (request.IsIdempotent || wasTurnedAway || neverLeft);
    }

    private async Task<HttpResponseMessage> SendOnceAsync(Request request, Uri server, CancellationToken ct)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(ct);
        using var message = new HttpRequestMessage(request.Method, new Uri(server.AbsoluteUri + request.Path));
        message.Headers.Authorization = _credentials;
        message.Headers.UserAgent.Add(UserAgent);
        message.Headers.ExpectContinue = request.ExpectsContinue ? true : null;
        message.Content = request.Body?.Invoke(() => timeout.CancelAfter(Timeout));
        timeout.CancelAfter(Timeout);
        try
        {
            return await ExchangeAsync(message, request.IsStreamed, timeout.Token).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException)
        {
            ct.ThrowIfCancellationRequested();
            var cause = fault.GetBaseException().Message.TrimEnd('.');
            throw new LogherdException($"Cannot reach {server}: {cause}.", statusCode: null, fault);
        }
        catch (OperationCanceledException fault) when (!ct.IsCancellationRequested)
        {
            throw new LogherdException($"{server} did not answer in time.", statusCode: null, fault);
        }
    }

    private async Task<HttpResponseMessage> ExchangeAsync(
        HttpRequestMessage message,
        bool isStreamed,
        CancellationToken ct)
    {
        var completion = isStreamed
            ? HttpCompletionOption.ResponseHeadersRead
            : HttpCompletionOption.ResponseContentRead;
        var response = await _http.SendAsync(message, completion, ct).ConfigureAwait(false);
        if (response.IsSuccessStatusCode)
        {
            return response;
        }

        using (response)
        {
            throw await Responses.ReadProblemAsync(response, ct).ConfigureAwait(false);
        }
    }

    private static Uri RootOf(Uri url) =>
        url is { IsAbsoluteUri: true, Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? new Uri(url.AbsoluteUri.TrimEnd('/') + "/")
            : throw new ArgumentException(
                "A server's URL must start with http:// or https://, and have no password or query.");

    /// <summary>A header holds only ASCII, so any other secret travels as the password of Basic.</summary>
    private static AuthenticationHeaderValue? CredentialsOf(string? token) => token switch
    {
        null or "" => null,
        _ when token.All(character => character is >= ' ' and <= '~') => new("Bearer", token),
        _ => new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(":" + token))),
    };
}
