using Logherd.Ingest;
using Logherd.Server.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Logherd.Server.Monitoring;

/// <summary>What a supervisor and a monitor use. Every role serves it.</summary>
internal static class MonitoringSetup
{
    public static void AddMonitoring(this IServiceCollection services, Roles roles, OtlpOptions? otlp)
    {
        services.AddHostedService(provider => ActivatorUtilities.CreateInstance<Heartbeat>(provider, roles));
        services.AddSingleton<Readiness>();
        services.AddSingleton<BacklogGauges>();
        var version = typeof(MonitoringSetup).Assembly.GetName().Version?.ToString(3);
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("logherd", serviceVersion: version))
            .WithMetrics(metrics => metrics
                .AddMeter(Telemetry.Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                .AddPrometheusExporter());
        if (otlp is not null)
        {
            telemetry.WithMetrics(metrics => metrics.AddOtlpExporter("metrics", exporter => otlp.Configure(exporter, "metrics")));
            telemetry.WithTracing(traces => AddTraces(traces, otlp));
        }
    }

    public static void MapHealth(this WebApplication app)
    {
        var health = app.MapGroup("").AllowAnyone().WithMetadata(new Unthrottled()).WithTags("Service");
        health.MapGet("/healthz", () => Readiness.Ready).Describe("Answers while the process is alive");
        health.MapGet("/readyz", (HttpResponse response, Readiness readiness) => readiness.AnswerAsync(response))
            .Describe("200 when the database, the blob store, the disk and the broker can all be used");
        health.MapPrometheusScrapingEndpoint("/metrics");
        app.Services.GetRequiredService<BacklogGauges>().Publish();
    }

    private static void AddTraces(TracerProviderBuilder traces, OtlpOptions otlp)
    {
        // The choice follows from the trace's id, so all processes agree on it, and no caller can force it.
        traces.SetSampler(new TraceIdRatioBasedSampler(otlp.TracePercent / 100.0))
            .AddSource(Telemetry.Name)
            .AddAspNetCoreInstrumentation(requests => requests.Filter = IsWorthTracing)
            .AddOtlpExporter("traces", exporter => otlp.Configure(exporter, "traces"));
    }

    private static bool IsWorthTracing(HttpContext context) =>
        context.Request.Path.Value is not ("/healthz" or "/readyz" or "/metrics");
}
