using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class MonitoringTests
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task MetricsTracesAndLogsFollowAnEventToItsResult()
    {
        var sent = new ConcurrentQueue<(string Path, string? Key, string Body)>();
        await using var collector = await StandInHost.StartAsync(async (context, _) =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            sent.Enqueue((context.Request.Path, context.Request.Headers["x-key"], await body.ReadToEndAsync()));
        });
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var variables = ServerProcess.Variables(("LOGHERD_OTLP_HEADERS", "x-key=k1"));
        using var process = await ServerProcess.StartAsync(
            storage, variables, $"--otlp-url={collector.Url}/otlp", "--log-format=json");
        using var client = new TestClient(process.Url);
        var url = await client.PutBlobAsync(Samples.Utf8(Samples.RawLog));
        client.Http.DefaultRequestHeaders.Add("traceparent", $"00-{TraceId}-00f067aa0ba902b7-01");
        (await client.PostAsync("/api/v1/events?signature=hush", new { payload = Samples.Build(("logurl", url)) }))
            .Expect(202);
        client.Http.DefaultRequestHeaders.Clear();
        await client.SettleAsync();

        var metrics = "";
        await Eventually.HoldsAsync(
            async () => (metrics = (await client.GetAsync("/metrics")).Text).Contains("logherd_result_delay"));
        Assert.Equal(0, await process.TerminateAsync());

        Assert.Matches(@"logherd_queue_age_seconds\S* 0\s", metrics);
        Assert.Matches(@"logherd_parse_results_total\S* 3\s", metrics);
        Assert.Matches($@"logherd_parse_size_bytes_total\S* {Samples.RawLog.Length}\s", metrics);
        Assert.Matches(@"logherd_result_delay_seconds_count\S* 1\s", metrics);
        Assert.Matches(@"logherd_logs_settled_total\S*status=""parsed""\S* 1\s", metrics);
        Assert.All(sent, request => Assert.Equal("k1", request.Key));
        Assert.All(
            ["logherd.backlog", "logherd.queue.age", "logherd.result.delay"],
            name => Assert.Contains(name, BodiesOf("metrics")));

        // In protobuf a span begins with its trace's id, and its name follows soon.
        var traceId = Encoding.Latin1.GetString(Convert.FromHexString(TraceId));
        var spans = BodiesOf("traces").Split(traceId).Skip(1).Select(span => span[..60]);
        Assert.All(
            ["POST /api/v1/events", "store event", "process log", "parse log"],
            name => Assert.Contains(spans, span => span.Contains(name)));
        Assert.DoesNotContain("hush", BodiesOf("traces"));
        var entries = process.Output.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line)).ToList();
        Assert.StartsWith("Logherd is listening", entries[0].Text("Message"));

        string BodiesOf(string signal) =>
            string.Concat(sent.Where(request => request.Path == $"/otlp/v1/{signal}").Select(request => request.Body));
    }

    [Theory]
    [BothSizes]
    public async Task TheQueuesAgeIsThatOfItsOldestLog(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock, "roles=api");
        (await server.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.RawLog)).Expect(202);
        clock.Now += TimeSpan.FromSeconds(4321);
        (await server.PostAsync($"{P}/reports?revision=abc&job=lint", Samples.RawLog)).Expect(202);

        // In this process /metrics would mix in the gauges of other tests' servers.
        var meters = server.Service<IMeterFactory>();
        var seconds = 0.0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (gauge, _) =>
        {
            if (gauge.Name == "logherd.queue.age" && gauge.Meter.Scope == meters)
            {
                listener.EnableMeasurementEvents(gauge);
            }
        };
        listener.SetMeasurementEventCallback<double>((_, value, _, _) => seconds = value);
        listener.Start();
        listener.RecordObservableInstruments();

        Assert.Equal(4321, seconds);
    }
}
