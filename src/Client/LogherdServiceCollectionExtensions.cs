using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;

namespace Logherd.Client;

/// <summary>Registers the client for dependency injection.</summary>
public static class LogherdServiceCollectionExtensions
{
    /// <summary>Registers <see cref="LogherdClient"/> as a typed client of <c>IHttpClientFactory</c>.</summary>
    /// <param name="services">The services.</param>
    /// <param name="configure">Sets the options. They can also be bound from configuration.</param>
    /// <returns>The builder, for handlers of your own. Add none that retries: the client does.</returns>
    public static IHttpClientBuilder AddLogherdClient(
        this IServiceCollection services,
        Action<LogherdClientOptions>? configure = null)
    {
        services.AddOptions<LogherdClientOptions>().Configure(options => configure?.Invoke(options));
        return services
            .AddHttpClient(nameof(LogherdClient), http => http.Timeout = Timeout.InfiniteTimeSpan)
            .ConfigurePrimaryHttpMessageHandler(Transport.CreateHandler)
            .AddTypedClient((http, provider) =>
                new LogherdClient(http, provider.GetRequiredService<IOptions<LogherdClientOptions>>().Value));
    }
}
