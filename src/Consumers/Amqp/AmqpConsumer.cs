using Logherd.Access;
using Logherd.Ingest;
using Logherd.Store;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Logherd.Consumers;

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
    private static readonly TimeSpan OutageDelay = TimeSpan.FromSeconds(1);

    private readonly string _label = options.Label
        ?? (options.IsDurable ? AmqpOptions.DefaultLabel : Guid.NewGuid().ToString());

    public bool IsConsuming { get; private set; }

    protected override async Task RunAsync(CancellationToken ct)
    {
        await using var broker = await BrokerConnection.OpenAsync(options, "logherd consumer", ct);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(ct);
        try
        {
            var queue = await DeclareQueueAsync(broker, ct);
            await ConsumeAsync(broker, queue, ending.Token);
            IsConsuming = true;
            LogConsuming(log, queue);
            throw new IOException(await broker.Lost.WaitAsync(ct));
        }
        finally
        {
            IsConsuming = false;
            await ending.CancelAsync();
        }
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

    private async Task ConsumeAsync(BrokerConnection broker, string queue, CancellationToken ct)
    {
        var consumer = new AsyncEventingBasicConsumer(broker.Channel);
        consumer.ReceivedAsync += (_, delivery) => SettleAsync(broker, delivery, ct);
        consumer.UnregisteredAsync += (_, _) =>
        {
            broker.MarkLost("the broker cancelled the subscription");
            return Task.CompletedTask;
        };
        await broker.Channel.BasicQosAsync(prefetchSize: 0, options.Prefetch, global: false, ct);
        await broker.Channel.BasicConsumeAsync(queue, autoAck: false, consumer, ct);
    }

    /// <summary>
    /// The library swallows what a handler throws, and the message would stay unsettled on an open channel.
    /// </summary>
    private async Task SettleAsync(BrokerConnection broker, BasicDeliverEventArgs delivery, CancellationToken ct)
    {
        try
        {
            var message = new IncomingMessage(
                IncomingMessage.FromBroker,
                delivery.Body.ToArray(),
                delivery.Exchange,
                delivery.RoutingKey);
            if (await StoreThroughOutagesAsync(message, ct) is EventSetAside letter)
            {
                LogDeadLetter(log, letter.DeadLetterId);
            }

            await broker.Channel.BasicAckAsync(delivery.DeliveryTag, multiple: false, ct);
        }
        catch (Exception fault)
        {
            broker.MarkLost(fault.Message);
        }
    }

    private async Task<EventOutcome> StoreThroughOutagesAsync(IncomingMessage message, CancellationToken ct)
    {
        while (true)
        {
            try
            {
                return await intake.HandleAsync(message, Caller.Server, ct);
            }
            catch (Exception fault) when (database.IsOutage(fault))
            {
                LogOutage(log, fault.Message);
                await Task.Delay(OutageDelay, ct);
            }
            catch (Exception fault) when (!ct.IsCancellationRequested)
            {
                LogFault(log, fault);
                return await intake.SetAsideAsync(message, $"The message could not be stored: {fault.Message}", ct);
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
}
