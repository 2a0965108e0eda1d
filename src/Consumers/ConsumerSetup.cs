using Logherd.Consumers.Amqp;
using Logherd.Consumers.Pushlog;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Consumers;

internal static class ConsumerSetup
{
    /// <summary>The broker is null for a process that is not to connect to one.</summary>
    public static void AddConsumers(this IServiceCollection services, AmqpOptions? broker)
    {
        services.AddWorker<PushlogPoller>();
        if (broker is not null)
        {
            services.AddSingleton(broker);
            services.AddSingleton<AmqpConsumer>();
            services.AddHostedService(provider => provider.GetRequiredService<AmqpConsumer>());
            services.AddHostedService<AmqpPublisher>();
        }
    }
}
