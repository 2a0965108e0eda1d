using RabbitMQ.Client;

namespace Logherd.Server.Tests;

/// <summary>
/// A publisher and listener on the real broker, with exchanges and a queue label that no other test has.
/// </summary>
internal sealed class TestBroker(IConnection connection, IChannel channel) : IAsyncDisposable
{
    public IChannel Channel => channel;

    public string Label { get; } = Guid.NewGuid().ToString("N");

    public string BuildExchange => $"exchange/{Label}/normalized";

    public string EventExchange => $"exchange/{Label}/events";

    public string Queue { get; private set; } = "";

    public string[] Settings =>
    [
        $"amqp={TestServices.Amqp}",
        $"amqp-exchange={BuildExchange}",
        $"amqp-publish-exchange={EventExchange}",
        $"amqp-label={Label}",
    ];

    public static async Task<TestBroker> ConnectAsync()
    {
        var factory = new ConnectionFactory { Uri = new Uri(TestServices.Amqp) };
        var connection = await factory.CreateConnectionAsync();
        var broker = new TestBroker(
            connection,
            await connection.CreateChannelAsync(new CreateChannelOptions(true, true)));
        broker.Queue = $"queue/{factory.UserName}/{broker.Label}";
        return broker;
    }

    /// <summary>Waits until the server has bound its queue and is consuming.</summary>
    public static Task WaitForAsync(TestClient server) =>
        Eventually.HoldsAsync(async () => (await server.GetAsync("/readyz")).Status == 200);

    public Task PublishEventAsync(object payload, string routingKey = "unittest.app.linux64") =>
        PublishAsync(
            JsonSerializer.SerializeToUtf8Bytes(new { payload, _meta = new { routing_key = routingKey } }),
            routingKey);

    public async Task PublishAsync(byte[] body, string routingKey = "unittest.app.linux64", string? exchange = null)
    {
        var properties = new BasicProperties { ContentType = "application/json", Persistent = true };
        await channel.BasicPublishAsync(exchange ?? BuildExchange, routingKey, mandatory: false, properties, body);
    }

    /// <returns>A queue of the server's own events, or of those on another exchange.</returns>
    public async Task<string> ListenAsync(string topic, string? exchange = null)
    {
        exchange ??= EventExchange;
        await channel.ExchangeDeclareAsync(exchange, ExchangeType.Topic, durable: true);
        var queue = await channel.QueueDeclareAsync();
        await channel.QueueBindAsync(queue, exchange, topic);
        return queue;
    }

    public async Task<BasicGetResult> TakeAsync(string queue)
    {
        BasicGetResult? message = null;
        await Eventually.HoldsAsync(
            async () => (message = await channel.BasicGetAsync(queue, autoAck: true)) is not null);
        return message!;
    }

    public async ValueTask DisposeAsync()
    {
        await using var cleaner = await connection.CreateChannelAsync();
        await cleaner.QueueDeleteAsync(Queue);
        await cleaner.CloseAsync();
        await connection.CloseAsync();
        await connection.DisposeAsync();
    }
}
