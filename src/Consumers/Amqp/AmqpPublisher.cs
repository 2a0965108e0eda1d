using System.Globalization;
using System.Text;
using Logherd.Store;
using RabbitMQ.Client;

namespace Logherd.Consumers;

/// <summary>
/// Sends the outbox to the broker, in order and at least once. Its place moves only past confirmed events.
/// </summary>
internal sealed class AmqpPublisher(AmqpOptions options, Database database, ILogger<AmqpPublisher> log)
    : PersistentService("broker publisher", log)
{
    public const string CursorName = "amqp";

    private const int BatchSize = 200;

    private readonly EventCursor _cursor = new(database, CursorName);

    protected override async Task RunAsync(CancellationToken ct)
    {
        await using var broker = await BrokerConnection.OpenAsync(options, "logherd publisher", ct);

        // Declared before the first event, since a Pulse consumer cannot bind to an exchange that is not there.
        await broker.EnsureExchangeAsync(options.PublishExchange, ct);
        while (!broker.Lost.IsCompleted)
        {
            var added = database.EventsAdded.Next;
            var hadEvents = await _cursor.HandleNextAsync(
                BatchSize,
                (events, timeout) => PublishAsync(broker.Channel, events, timeout),
                ct);
            if (!hadEvents)
            {
                await Signal.WaitAsync(added, ct);
            }
        }

        throw new IOException(await broker.Lost);
    }

    /// <summary>The events go out one after another, and their confirms are awaited together.</summary>
    private Task PublishAsync(IChannel channel, List<StoredEvent> events, CancellationToken ct)
    {
        var published = events.Where(stored => options.PublishesPrivate || !stored.IsPrivate);
        return Task.WhenAll(published.Select(stored => PublishAsync(channel, stored, ct)));
    }

    private async Task PublishAsync(IChannel channel, StoredEvent stored, CancellationToken ct)
    {
        var properties = new BasicProperties
        {
            // With anything added, even a charset, kombu hands its callback a string in place of an object.
            ContentType = "application/json",
            ContentEncoding = "utf-8",
            Persistent = true,
            MessageId = stored.Id.ToString(CultureInfo.InvariantCulture),
        };
        var body = Encoding.UTF8.GetBytes(stored.ToEnvelope(options.PublishExchange));
        await channel.BasicPublishAsync(
            options.PublishExchange,
            stored.RoutingKey,
            mandatory: false,
            properties,
            body,
            ct);
    }
}
