using System.Diagnostics.Metrics;
using Logherd.Access;
using Logherd.Blobs;
using Logherd.Consumers;
using Logherd.Query;
using Logherd.Store;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace Logherd.Cli;

/// <summary>The routes that a supervisor and a monitor use. Every role serves them.</summary>
internal static partial class Health
{
    private const string MeterName = "Logherd";
    private const string Ready = "ok";
    private const string NotReady = "unavailable";

    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(5);

    public static void AddHealth(this IServiceCollection services)
    {
        services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(MeterName, "Microsoft.AspNetCore.Hosting", "System.Runtime")
            .AddPrometheusExporter());
    }

    public static void MapHealth(this WebApplication app)
    {
        var health = app.MapGroup("").AllowAnyone().WithTags("Service");
        health.MapGet("/healthz", () => Ready).Describe("Answers while the process is alive");
        health.MapGet("/readyz", CheckAsync)
            .Describe("200 when the database, the blob store and the broker can all be used");
        health.MapPrometheusScrapingEndpoint("/metrics");

        var meter = app.Services.GetRequiredService<IMeterFactory>().Create(MeterName);
        var database = app.Services.GetRequiredService<Database>();
        meter.CreateObservableGauge(
            "logherd.backlog",
            () => MeasureBacklog(database),
            description: "Work that waits or has gone wrong");
    }

    private static Measurement<long>[] MeasureBacklog(Database database)
    {
        // The instrument's callback cannot be asynchronous.
        var status = ServiceStatus.ReadAsync(database, CancellationToken.None).GetAwaiter().GetResult();
        return
        [
            Count("pending_logs", status.PendingLogs),
            Count("failed_logs", status.FailedLogs),
            Count("blocked_logs", status.BlockedLogs),
            Count("dead_letters", status.DeadLetters),
        ];

        static Measurement<long> Count(string kind, long count) =>
            new(count, new KeyValuePair<string, object?>("kind", kind));
    }

    private static async Task<JsonHttpResult<Dictionary<string, string>>> CheckAsync(
        HttpContext context,
        Database database,
        IObjectStore objects,
        ILogger<RunningServer> log)
    {
        var checks = new Dictionary<string, string>
        {
            ["database"] = await TryAsync(
                "database",
                ct => database.ReadAsync(session => session.FindAsync<long>("SELECT 1"), ct),
                log),
            ["blobs"] = await TryAsync("blob store", objects.CheckAsync, log),
        };
        if (context.RequestServices.GetService<AmqpConsumer>() is { } consumer)
        {
            checks["broker"] = consumer.IsConsuming ? Ready : NotReady;
        }

        var status = checks.ContainsValue(NotReady) ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK;
        return TypedResults.Json(checks, statusCode: status);
    }

    /// <summary>The cause goes to the log only, as it can name hosts and users and this route is open to all.</summary>
    private static async Task<string> TryAsync(string part, Func<CancellationToken, Task> check, ILogger log)
    {
        try
        {
            using var timeout = new CancellationTokenSource(CheckTimeout);
            await check(timeout.Token);
            return Ready;
        }
        catch (Exception fault)
        {
            LogNotReady(log, part, fault.GetBaseException().Message);
            return NotReady;
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Part} is not ready: {Cause}")]
    private static partial void LogNotReady(ILogger log, string part, string cause);
}
