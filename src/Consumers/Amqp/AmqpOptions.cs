using System.Security.Cryptography.X509Certificates;
using Logherd.Ingest.Events;

namespace Logherd.Consumers.Amqp;

internal sealed record AmqpOptions(Uri Url)
{
    public const string DefaultLabel = "logherd";
    public const ushort DefaultPrefetch = 32;

    public static readonly EventExchanges DefaultExchanges = new(Outbox.DefaultExchange, NormalizedBuild.Exchange);

    public IReadOnlyList<string> Exchanges { get; init; } = [NormalizedBuild.Exchange];

    public IReadOnlyList<string> Topics { get; init; } = ["#"];

    /// <summary>Where raw Buildbot messages are taken from, to be translated.</summary>
    public string? RawExchange { get; init; }

    /// <summary>The last part of the queue's name. Processes with one label share the messages.</summary>
    public string? Label { get; init; }

    /// <summary>A durable queue collects messages while no consumer runs.</summary>
    public bool IsDurable { get; init; } = true;

    public bool IsQuorum { get; init; }

    public ushort Prefetch { get; init; } = DefaultPrefetch;

    /// <summary>The authorities to trust for amqps, in place of the system's.</summary>
    public X509Certificate2Collection? TrustedAuthorities { get; init; }

    public EventExchanges PublishedOn { get; init; } = DefaultExchanges;

    /// <summary>Off by default, because on Pulse any user may listen to any exchange.</summary>
    public bool PublishesPrivate { get; init; }
}
