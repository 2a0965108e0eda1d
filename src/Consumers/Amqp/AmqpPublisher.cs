using System.Globalization;
using System.Text;
using RabbitMQ.Client;

namespace Logherd.Consumers.Amqp;

/// <summary>
/// Sends the outbox to the broker, in order and at least once. Its place moves only past confirmed events.
/// </summary>
internal sealed class AmqpPublisher(AmqpOptions options, Database database, ILogger<AmqpPublisher> log)
    : PersistentService("broker publisher", log)
{
    private const int BatchSize = 200;

    /// <summary>A batch costs two commits whatever its size, so under load events get this long to gather.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(50);

    private readonly EventCursor _cursor = new(database, EventCursor.BrokerReader);

    protected override async Task RunAsync(CancellationToken ct)
    {
        await using var broker = await BrokerConnection.OpenAsync(options, "logherd publisher", ct);

        // Declared before the first event, since a Pulse consumer cannot bind to an exchange that is not there.
        await broker.EnsureExchangeAsync(options.PublishedOn.Own, ct);
        if (options.RawExchange is not null)
        {
            await broker.EnsureExchangeAsync(options.PublishedOn.Normalized, ct);
        }

        while (!broker.Lost.IsCompleted)
        {
            var added = database.EventsAdded.Next;
            var count = await _cursor.HandleNextAsync(
                BatchSize, (events, leased) => PublishAsync(broker, events, leased), ct);
            if (count < BatchSize)
            {
                await Task.Delay(count > 0 ? Linger : TimeSpan.Zero, ct);
                await Signal.WaitAsync(added, ct);
            }
        }

        throw new IOException(await broker.Lost);
    }

    /// <summary>The events go out one after another, and their confirms are awaited together.</summary>
    private async Task PublishAsync(BrokerConnection broker, List<StoredEvent> events, CancellationToken ct)
    {
        var published = events.FindAll(stored => options.PublishesPrivate || !stored.IsPrivate);

        // Raw messages can come over HTTP too, and then nothing has declared the exchange of their translations.
        if (options.RawExchange is null && published.Exists(stored => options.PublishedOn.For(stored) != options.PublishedOn.Own))
        {
            await broker.EnsureExchangeAsync(options.PublishedOn.Normalized, ct);
        }

        await Task.WhenAll(published.Select(stored => PublishAsync(broker.Channel, stored, ct)));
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
        var body = Encoding.UTF8.GetBytes(stored.ToEnvelope(options.PublishedOn));
        await channel.BasicPublishAsync(
            options.PublishedOn.For(stored),
            stored.RoutingKey,
            mandatory: false,
            properties,
            body,
            ct);
    }
}
