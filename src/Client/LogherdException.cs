using System.Net;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>The server refused a request or could not be reached. The message names the cause.</summary>
public sealed class LogherdException : Exception
{
    /// <summary>Makes an exception.</summary>
    /// <param name="message">The cause.</param>
    /// <param name="statusCode">The status of the answer, or null if there was none.</param>
    /// <param name="innerException">The fault behind it.</param>
    public LogherdException(string message, HttpStatusCode? statusCode = null, Exception? innerException = null)
        : base(message, innerException)
    {
        StatusCode = statusCode;
    }

    /// <summary>The status of the answer, or null if there was none.</summary>
    public HttpStatusCode? StatusCode { get; }

    /// <summary>The server's RFC 9457 problem, if it sent one.</summary>
    public JsonElement? Problem { get; init; }

    /// <summary>Whether the server was away or busy, so that the same request may succeed later.</summary>
    public bool IsTransient => StatusCode
        is null
        or HttpStatusCode.RequestTimeout
        or HttpStatusCode.TooManyRequests
        or HttpStatusCode.BadGateway
        or HttpStatusCode.ServiceUnavailable
        or HttpStatusCode.GatewayTimeout;

    internal TimeSpan? RetryAfter { get; init; }
}
