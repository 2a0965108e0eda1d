using System.Net;
using System.Net.Http.Headers;
using System.Text;

namespace Logherd.Features.Notifications;

/// <summary>A target's answer. Its body may echo a secret, so it does not go into the delivery log as it is.</summary>
internal sealed record TargetAnswer(HttpStatusCode Status, HttpResponseHeaders Headers, string Body, DateTimeOffset At)
{
    public bool IsSuccess => (int)Status is >= 200 and < 300;

    public bool IsRedirect => (int)Status is >= 300 and < 400;

    public TimeSpan? RetryAfter => Headers.RetryAfter?.Delta ?? Headers.RetryAfter?.Date - At;

    public string? Header(string name) => Headers.TryGetValues(name, out var values) ? string.Join(", ", values) : null;

    /// <param name="reason">The target's own words for a failure, if they are known to be safe.</param>
    public Attempt ToAttempt(string? reason = null)
    {
        var answered = $"The target answered {(int)Status}{(reason is null ? "" : $": {reason.TrimEnd('.')}")}.";
        if (IsSuccess)
        {
            return Attempt.Sent(answered);
        }

        if (Status is HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError)
        {
            return Attempt.TryAgain(answered) with { Pause = RetryAfter };
        }

        return Attempt.Failed(IsRedirect ? $"{answered} That redirect is not followed: give the rule the new address." : answered);
    }
}

/// <summary>Makes requests to allowed hosts only. It follows no redirect, which could lead anywhere.</summary>
internal sealed class TargetHttp(TargetPolicy policy, TimeProvider clock) : IDisposable
{
    /// <summary>Room for a page of GitHub's longest comments.</summary>
    private const int MaxAnswerBytes = 32 << 20;

    private readonly HttpClient _http = OutgoingHttp.CreateClient(Timeout.InfiniteTimeSpan, MaxAnswerBytes);

    public static StringContent JsonBody(string json) => new(json, new MediaTypeHeaderValue("application/json"));

    /// <param name="request">The request.</param>
    /// <param name="readsBody">False where the status is all that matters.</param>
    /// <param name="ct">Ends the try.</param>
    /// <exception cref="DeliveryException">The host is not allowed, or gave no answer.</exception>
    public async Task<TargetAnswer> SendAsync(HttpRequestMessage request, bool readsBody, CancellationToken ct)
    {
        if (policy.ObjectionTo(request.RequestUri!) is { } objection)
        {
            throw new DeliveryException(Attempt.Failed($"It was not sent: {objection}."));
        }

        try
        {
            var until = readsBody ? HttpCompletionOption.ResponseContentRead : HttpCompletionOption.ResponseHeadersRead;
            using var response = await _http.SendAsync(request, until, ct);
            var body = readsBody ? Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(ct)) : "";
            return new TargetAnswer(response.StatusCode, response.Headers, body, clock.GetUtcNow());
        }
        catch (HttpRequestException fault)
        {
            throw new DeliveryException(Attempt.TryAgain(Describe(fault)));
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>The message of a fault in the answer quotes that answer, so only those from before one are kept.</summary>
    private static string Describe(HttpRequestException fault) => fault.HttpRequestError switch
    {
        HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError or HttpRequestError.SecureConnectionError =>
            $"The target could not be reached: {fault.GetBaseException().Message.TrimEnd('.')}.",
        HttpRequestError.ConfigurationLimitExceeded => "The target's answer was too large.",
        _ => "The connection broke, or the answer was not HTTP.",
    };
}
