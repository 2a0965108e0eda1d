using System.Threading.Channels;
using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Events;
using Polly;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Logherd.Consumers.Amqp;

/// <summary>
/// Takes build events from the broker. A message is acknowledged only once it is stored, as a job or a dead letter.
/// </summary>
internal sealed partial class AmqpConsumer(
    AmqpOptions options,
    EventIntake intake,
    Database database,
    ILogger<AmqpConsumer> log)
    : PersistentService("broker consumer", log)
{
    /// <summary>Few enough that the project's other writes do not wait long.</summary>
    private const int MaxBatchSize = 100;

    private readonly ResiliencePipeline _throughOutages = Backoff.Outage.RetryOn(database.IsOutage);
    private readonly string _label = options.Label
        ?? (options.IsDurable ? AmqpOptions.DefaultLabel : Guid.NewGuid().ToString());

    public bool IsConsuming { get; private set; }

    protected override async Task RunAsync(CancellationToken ct)
    {
        await using var broker = await BrokerConnection.OpenAsync(options, "logherd consumer", ct);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(ct);

        // The prefetch bounds it.
        var arrivals = Channel.CreateUnbounded<Arrival>();
        var settling = SettleAllAsync(broker, arrivals.Reader, ending.Token);
        try
        {
            var queue = await DeclareQueueAsync(broker, ct);
            await ConsumeAsync(broker, queue, arrivals.Writer, ct);
            IsConsuming = true;
            LogConsuming(log, queue);
            throw new IOException(await broker.Lost.WaitAsync(ct));
        }
        finally
        {
            IsConsuming = false;
            await ending.CancelAsync();
            await settling;
        }
    }

    private static List<Arrival> TakeWaiting(ChannelReader<Arrival> arrivals)
    {
        var waiting = new List<Arrival>();
        while (waiting.Count < MaxBatchSize && arrivals.TryRead(out var arrival))
        {
            waiting.Add(arrival);
        }

        return waiting;
    }

    private async Task<string> DeclareQueueAsync(BrokerConnection broker, CancellationToken ct)
    {
        var queue = $"queue/{broker.User}/{_label}";

        // RabbitMQ 4 drops a message from a quorum queue after 20 deliveries, and every restart of ours can cost one.
        var arguments = options.IsQuorum
            ? new Dictionary<string, object?> { ["x-queue-type"] = "quorum", ["x-delivery-limit"] = int.MaxValue }
            : null;
        await broker.Channel.QueueDeclareAsync(
            queue,
            options.IsDurable,
            exclusive: false,
            autoDelete: !options.IsDurable,
            arguments,
            cancellationToken: ct);
        foreach (var exchange in options.Exchanges)
        {
            await broker.EnsureExchangeAsync(exchange, ct);
            foreach (var topic in options.Topics)
            {
                await broker.Channel.QueueBindAsync(queue, exchange, topic, cancellationToken: ct);
            }
        }

        if (options.RawExchange is { } raw)
        {
            await broker.EnsureExchangeAsync(raw, ct);
            await broker.Channel.QueueBindAsync(queue, raw, RawBuild.Topic, cancellationToken: ct);
        }

        return queue;
    }

    private async Task ConsumeAsync(BrokerConnection broker, string queue, ChannelWriter<Arrival> arrivals, CancellationToken ct)
    {
        var consumer = new AsyncEventingBasicConsumer(broker.Channel);
        consumer.ReceivedAsync += (_, delivery) => arrivals.WriteAsync(Arrival.Of(delivery), CancellationToken.None).AsTask();
        consumer.UnregisteredAsync += (_, _) =>
        {
            broker.MarkLost("the broker cancelled the subscription");
            return Task.CompletedTask;
        };
        await broker.Channel.BasicQosAsync(prefetchSize: 0, options.Prefetch, global: false, ct);
        await broker.Channel.BasicConsumeAsync(queue, autoAck: false, consumer, ct);
    }

    /// <summary>It never waits for more: a batch is what arrived while the one before it was stored.</summary>
    private async Task SettleAllAsync(BrokerConnection broker, ChannelReader<Arrival> arrivals, CancellationToken ct)
    {
        try
        {
            while (await arrivals.WaitToReadAsync(ct))
            {
                var batch = TakeWaiting(arrivals);
                await StoreAsync(batch.ConvertAll(arrival => arrival.Message), ct);
                await broker.Channel.BasicAckAsync(batch[^1].Tag, multiple: true, ct);
            }
        }
        catch (Exception fault)
        {
            // The broker takes back what is unacknowledged when the connection closes.
            broker.MarkLost(fault.Message);
        }
    }

    private async Task StoreAsync(List<IncomingMessage> messages, CancellationToken ct)
    {
        foreach (var message in await TryStoreBatchAsync(messages, ct))
        {
            if (await StoreThroughOutagesAsync(message, ct) is EventSetAside letter)
            {
                LogDeadLetter(log, letter.DeadLetterId);
            }
        }
    }

    /// <returns>Those that are left to store.</returns>
    private async Task<List<IncomingMessage>> TryStoreBatchAsync(List<IncomingMessage> messages, CancellationToken ct)
    {
        try
        {
            return await intake.StoreBatchAsync(messages, ct);
        }
        catch (Exception) when (!ct.IsCancellationRequested)
        {
            // One by one, the fault comes again with the message that causes it. Storing the others twice is harmless.
            return messages;
        }
    }

    private async Task<EventOutcome> StoreThroughOutagesAsync(IncomingMessage message, CancellationToken ct)
    {
        try
        {
            return await _throughOutages.ExecuteAsync(TryStoreAsync, ct);
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            LogFault(log, fault);
            return await intake.SetAsideAsync(message, $"The message could not be stored: {fault.Message}", ct);
        }

        async ValueTask<EventOutcome> TryStoreAsync(CancellationToken token)
        {
            try
            {
                return await intake.HandleAsync(message, Caller.Server, token);
            }
            catch (Exception fault) when (database.IsOutage(fault))
            {
                LogOutage(log, fault.Message);
                throw;
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Taking build events from {Queue}")]
    private static partial void LogConsuming(ILogger log, string queue);

    [LoggerMessage(LogLevel.Warning, "A message was not understood, and is kept as dead letter {Id}")]
    private static partial void LogDeadLetter(ILogger log, long id);

    [LoggerMessage(LogLevel.Warning, "A message is waiting for the database: {Cause}")]
    private static partial void LogOutage(ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "A message could not be stored")]
    private static partial void LogFault(ILogger log, Exception fault);

    private sealed record Arrival(ulong Tag, IncomingMessage Message)
    {
        /// <summary>The library uses the body's memory again once its handler returns.</summary>
        public static Arrival Of(BasicDeliverEventArgs delivery) => new(
            delivery.DeliveryTag,
            new IncomingMessage(IncomingMessage.FromBroker, delivery.Body.ToArray(), delivery.Exchange, delivery.RoutingKey));
    }
}
