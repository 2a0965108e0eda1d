using RabbitMQ.Client;

namespace Logherd.Server.Bench;

/// <summary>Sends build events as each size gets them: over HTTP when embedded, and through RabbitMQ when scaled.</summary>
internal sealed class BuildFeed(IConnection? connection, IChannel? channel) : IAsyncDisposable
{
    private readonly string _label = $"bench{Guid.NewGuid():N}";

    /// <summary>The flags that make a server listen to this feed.</summary>
    public string[] Flags => channel is null
        ? []
        :
        [
            $"--amqp={BenchStorage.Service("AMQP")}",
            $"--amqp-exchange={BuildExchange}",
            $"--amqp-publish-exchange={EventExchange}",
            $"--amqp-label={_label}",
        ];

    private string BuildExchange => $"exchange/{_label}/normalized";

    private string EventExchange => $"exchange/{_label}/events";

    public static async Task<BuildFeed> OpenAsync(Size size)
    {
        if (size == Size.Embedded)
        {
            return new BuildFeed(null, null);
        }

        var connection = await Broker().CreateConnectionAsync();
        var confirmed = new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true);
        return new BuildFeed(connection, await connection.CreateChannelAsync(confirmed));
    }

    public async Task SendAsync(BenchServer server, object payload)
    {
        var envelope = JsonSerializer.SerializeToUtf8Bytes(new { payload });
        if (channel is null)
        {
            using var body = new ByteArrayContent(envelope);
            await server.SendAsync(HttpMethod.Post, "/api/v1/events", body);
            return;
        }

        var properties = new BasicProperties { ContentType = "application/json", Persistent = true };
        await channel.BasicPublishAsync(BuildExchange, "unittest.bench", mandatory: true, properties, envelope);
    }

    public async ValueTask DisposeAsync()
    {
        if (connection is null || channel is null)
        {
            return;
        }

        await channel.QueueDeleteAsync($"queue/{Broker().UserName}/{_label}");
        await channel.ExchangeDeleteAsync(BuildExchange);
        await channel.ExchangeDeleteAsync(EventExchange);
        await connection.CloseAsync();
        await connection.DisposeAsync();
    }

    private static ConnectionFactory Broker() => new() { Uri = new Uri(BenchStorage.Service("AMQP")) };
}
