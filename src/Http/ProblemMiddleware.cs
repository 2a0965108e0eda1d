using System.Security.Cryptography;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;

namespace Logherd.Http;

/// <summary>Set on a request from a person, who is better served by a page than by JSON.</summary>
internal delegate Task ProblemPage(HttpContext context, string detail);

/// <summary>Gives every failed request an RFC 9457 answer that names the cause.</summary>
internal sealed partial class ProblemMiddleware(RequestDelegate next, Database database, ILogger<ProblemMiddleware> log)
{
    public const string RetryAfterSeconds = "5";

    public async Task InvokeAsync(HttpContext context)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: 404 or 405, ContentType: null } response)
            {
                var request = context.Request;
                await WriteAsync(context, response.StatusCode, $"No route serves {request.Method} {request.Path}.");
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone, and nobody is left to tell.
        }
        catch (Exception fault) when (!context.Response.HasStarted)
        {
            var (status, detail) = Explain(fault);
            context.Response.Clear();
            await WriteAsync(context, status, detail, fault as ProblemException);
        }
    }

    private (int Status, string Detail) Explain(Exception fault)
    {
        switch (fault)
        {
            case ProblemException refusal:
                return (refusal.Status, refusal.Message);
            case ExpiredException expired:
                return (StatusCodes.Status410Gone, expired.Message);
            case BadHttpRequestException badRequest:
                return (badRequest.StatusCode, badRequest.Message);
            case OutageException outage:
                LogOutage(outage.InnerException?.Message);
                return (StatusCodes.Status503ServiceUnavailable, outage.Message);
            case var _ when database.IsOutage(fault):
                LogOutage(fault.Message);
                return (StatusCodes.Status503ServiceUnavailable, "The database is not available. Try again shortly.");
            case var _ when FullDisk.Caused(fault):
                LogOutage(fault.Message);
                return (StatusCodes.Status503ServiceUnavailable, FullDisk.Advice);
            case OutOfMemoryException:
                LogOutOfMemory();
                return (StatusCodes.Status503ServiceUnavailable, "The server is short of memory. Try again shortly.");
            case CryptographicException { InnerException: { } cause } when database.IsOutage(cause):
                // The keys of forms and cookies are kept in the database.
                return Explain(cause);
            default:
                LogFault(fault);
                return (StatusCodes.Status500InternalServerError, "The server failed. Its log has the cause.");
        }
    }

    private static Task WriteAsync(HttpContext context, int status, string detail, ProblemException? refusal = null)
    {
        var response = context.Response;
        response.StatusCode = status;
        if (status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        if (status is StatusCodes.Status503ServiceUnavailable or StatusCodes.Status429TooManyRequests)
        {
            response.Headers.RetryAfter = RetryAfterSeconds;
        }

        if (context.Features.Get<ProblemPage>() is { } showPage)
        {
            return showPage(context, StoredText.Clean(detail));
        }

        var problem = new Dictionary<string, object>(refusal?.Extensions ?? [])
        {
            ["type"] = "about:blank",
            ["title"] = ReasonPhrases.GetReasonPhrase(status),
            ["status"] = status,
            ["detail"] = StoredText.Clean(detail),
        };
        if (refusal is InvalidFieldException invalid)
        {
            problem["field"] = invalid.Field;
        }

        return response.WriteAsJsonAsync(problem, Json.Options, "application/problem+json");
    }

    [LoggerMessage(LogLevel.Warning, "Refused a request because storage is not available: {Cause}")]
    private partial void LogOutage(string? cause);

    [LoggerMessage(LogLevel.Warning, "Refused a request because memory ran out")]
    private partial void LogOutOfMemory();

    [LoggerMessage(LogLevel.Error, "A request failed")]
    private partial void LogFault(Exception fault);
}
