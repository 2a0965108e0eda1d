using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;
using Logherd.Consumers.Amqp;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Monitoring;

/// <summary>Tries each thing that this process depends on. Only the consumer role has a broker.</summary>
internal sealed partial class Readiness(
    Database database,
    IObjectStore objects,
    BlobSpool spool,
    ILogger<Readiness> log,
    AmqpConsumer? consumer = null)
{
    public const string Ready = "ok";

    private const string NotReady = "unavailable";

    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private Task<Dictionary<string, string>>? _latest;

    public async Task<JsonHttpResult<Dictionary<string, string>>> AnswerAsync(HttpResponse response)
    {
        var checks = await JoinCheckAsync();
        if (!checks.ContainsValue(NotReady))
        {
            return TypedResults.Json(checks);
        }

        response.Headers.RetryAfter = ProblemMiddleware.RetryAfterSeconds;
        return TypedResults.Json(checks, statusCode: StatusCodes.Status503ServiceUnavailable);
    }

    /// <summary>Anyone may ask at any rate, so those who ask together share one check.</summary>
    private Task<Dictionary<string, string>> JoinCheckAsync()
    {
        lock (_gate)
        {
            return _latest is { IsCompleted: false } running ? running : _latest = Task.Run(CheckAsync);
        }
    }

    private async Task<Dictionary<string, string>> CheckAsync()
    {
        var states = await Task.WhenAll(
            TryAsync("database", ct => database.ReadAsync(session => session.FindAsync<long>("SELECT 1"), ct)),
            TryAsync("blobs", objects.CheckAsync),
            TryAsync("disk", spool.CheckAsync));
        var checks = states.ToDictionary();
        if (consumer is not null)
        {
            checks["broker"] = consumer.IsConsuming ? Ready : NotReady;
        }

        return checks;
    }

    /// <summary>The cause goes to the log only, as it can name hosts and users and this route is open to all.</summary>
    private async Task<(string Part, string State)> TryAsync(string part, Func<CancellationToken, Task> check)
    {
        try
        {
            using var timeout = new CancellationTokenSource(CheckTimeout);
            await check(timeout.Token).WaitAsync(timeout.Token);
            return (part, Ready);
        }
        catch (Exception fault)
        {
            LogNotReady(log, part, fault.GetBaseException().Message);
            return (part, NotReady);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Not ready ({Part}): {Cause}")]
    private static partial void LogNotReady(ILogger log, string part, string cause);
}
