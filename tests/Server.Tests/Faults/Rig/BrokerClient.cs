using Logherd.Consumers.Amqp;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Logherd.Server.Tests;

/// <summary>A build system and a listener on a broker that comes and goes.</summary>
internal sealed class BrokerClient(string url, string label) : IAsyncDisposable
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private BrokerConnection? _broker;

    public string[] Flags =>
    [
        $"--amqp={url}", "--amqp-quorum", $"--amqp-label={label}", $"--amqp-exchange={Builds}",
        $"--amqp-publish-exchange={Events}",
    ];

    private string Builds => $"exchange/{label}/builds";

    private string Events => $"exchange/{label}/events";

    private string Heard => $"queue/{label}/heard";

    /// <summary>From now on the server's events are kept, through restarts of the broker too.</summary>
    public Task ListenAsync() => UseAsync(async (broker, ct) =>
    {
        await broker.EnsureExchangeAsync(Events, ct);
        await broker.Channel.QueueDeclareAsync(
            Heard, durable: true, exclusive: false, autoDelete: false, cancellationToken: ct);
        await broker.Channel.QueueBindAsync(Heard, Events, "log.#", cancellationToken: ct);
        await broker.Channel.QueueBindAsync(Heard, Events, "alert.#", cancellationToken: ct);
    });

    /// <returns>Whether the broker confirmed that a queue has it.</returns>
    public async Task<bool> TryPublishAsync(byte[] body)
    {
        var properties = new BasicProperties { ContentType = "application/json", Persistent = true };
        try
        {
            await UseAsync((broker, ct) =>
                broker.Channel.BasicPublishAsync(Builds, "unittest.app", true, properties, body, ct).AsTask());
            return true;
        }
        catch (Exception fault) when (fault is RabbitMQClientException or IOException or OperationCanceledException)
        {
            return false;
        }
    }

    /// <summary>Takes the events that have come since the last call.</summary>
    public async Task<List<HeardEvent>> TakeHeardAsync()
    {
        var heard = new List<HeardEvent>();
        await UseAsync(async (broker, _) =>
        {
            while (await broker.Channel.BasicGetAsync(Heard, autoAck: true, CancellationToken.None) is { } message)
            {
                heard.Add(HeardEvent.Of(JsonElement.Parse(message.Body.Span)));
            }
        });
        return heard;
    }

    /// <summary>Declaring it again fails unless the server made it a quorum queue.</summary>
    public async Task<uint> CountQuorumConsumersAsync()
    {
        var quorum = new Dictionary<string, object?>
        {
            ["x-queue-type"] = "quorum",
            ["x-delivery-limit"] = int.MaxValue,
        };
        QueueDeclareOk? queue = null;
        await UseAsync(async (broker, ct) =>
            queue = await broker.Channel.QueueDeclareAsync(QueueOf(broker), true, false, false, quorum, cancellationToken: ct));
        return queue!.ConsumerCount;
    }

    public async ValueTask DisposeAsync()
    {
        var deleting = UseAsync(async (broker, ct) =>
        {
            await broker.Channel.QueueDeleteAsync(Heard, cancellationToken: ct);
            await broker.Channel.QueueDeleteAsync(QueueOf(broker), cancellationToken: ct);
        });
        await deleting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DisconnectAsync();
        _turn.Dispose();
    }

    private string QueueOf(BrokerConnection broker) => $"queue/{broker.User}/{label}";

    private async Task UseAsync(Func<BrokerConnection, CancellationToken, Task> use)
    {
        await _turn.WaitAsync();
        try
        {
            using var patience = new CancellationTokenSource(Eventually.Limit / 3);
            if (_broker is { Lost.IsCompleted: true })
            {
                await DisconnectAsync();
            }

            _broker ??= await BrokerConnection.OpenAsync(
                new AmqpOptions(new Uri(url)), "fault harness", patience.Token);
            await use(_broker, patience.Token);
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task DisconnectAsync()
    {
        var broker = _broker;
        _broker = null;
        await (broker?.DisposeAsync() ?? ValueTask.CompletedTask);
    }
}
