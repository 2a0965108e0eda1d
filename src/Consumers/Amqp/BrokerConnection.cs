using System.Net.Security;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Logherd.Consumers.Amqp;

/// <summary>
/// One connection with one channel. The library's own recovery covers neither the first connect nor a closed channel,
/// so it is off: the owner watches <see cref="Lost"/> and starts over.
/// </summary>
internal sealed class BrokerConnection : IAsyncDisposable
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly IConnection _connection;
    private readonly TaskCompletionSource<string> _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private BrokerConnection(IConnection connection, IChannel channel, string user)
    {
        _connection = connection;
        Channel = channel;
        User = user;
        channel.ChannelShutdownAsync += OnShutdown;
    }

    public IChannel Channel { get; }

    public string User { get; }

    /// <summary>Ends, with the reason, when the channel can no longer be used.</summary>
    public Task<string> Lost => _lost.Task;

    public static async Task<BrokerConnection> OpenAsync(AmqpOptions options, string name, CancellationToken ct)
    {
        var factory = CreateFactory(options);
        var connection = await factory.CreateConnectionAsync(name, ct);
        try
        {
            var confirmed = new CreateChannelOptions(
                publisherConfirmationsEnabled: true,
                publisherConfirmationTrackingEnabled: true);
            var channel = await connection.CreateChannelAsync(confirmed, ct);
            return new BrokerConnection(connection, channel, factory.UserName);
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    public void MarkLost(string reason) => _lost.TrySetResult(reason);

    /// <summary>
    /// Pulse lets only its owner declare an exchange, so we first ask whether it exists. Where it does not, making it
    /// lets us bind before its publisher has ever run.
    /// </summary>
    public async Task EnsureExchangeAsync(string exchange, CancellationToken ct)
    {
        try
        {
            // A problem closes the channel that asked.
            await using var probe = await _connection.CreateChannelAsync(cancellationToken: ct);
            await probe.ExchangeDeclarePassiveAsync(exchange, ct);
        }
        catch (OperationInterruptedException fault) when (fault.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            await Channel.ExchangeDeclareAsync(exchange, ExchangeType.Topic, durable: true, cancellationToken: ct);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _connection.AbortAsync(CloseTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Channel.DisposeAsync();
        await _connection.DisposeAsync();
    }

    private static ConnectionFactory CreateFactory(AmqpOptions options)
    {
        var factory = new ConnectionFactory
        {
            Uri = options.Url,
            AutomaticRecoveryEnabled = false,
            RequestedConnectionTimeout = ConnectTimeout,

            // A message over this limit would end the connection, come again, and block the queue for good.
            MaxInboundMessageBodySize = 512 << 20,
        };

        // Given a URL, the library accepts a certificate that was issued for any other host.
        factory.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        if (options.TrustedAuthorities is { } authorities)
        {
            factory.Ssl.CertificateValidationCallback = CustomTrustStore.Trusting(authorities);
        }

        return factory;
    }

    private Task OnShutdown(object sender, ShutdownEventArgs shutdown)
    {
        MarkLost(shutdown.ReplyText);
        return Task.CompletedTask;
    }
}
