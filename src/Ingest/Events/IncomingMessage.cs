using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Events;

/// <summary>A message as it arrived.</summary>
/// <param name="Source"><c>amqp</c> or <c>http</c>.</param>
/// <param name="Body">Meant to be JSON.</param>
/// <param name="Exchange">Null over HTTP, where only the envelope says.</param>
/// <param name="RoutingKey">Likewise.</param>
internal sealed record IncomingMessage(string Source, byte[] Body, string? Exchange = null, string? RoutingKey = null)
{
    public const string FromBroker = "amqp";
    public const string FromHttp = "http";
}

/// <summary>What a message means, whatever its dialect.</summary>
internal sealed record TranslatedEvent(string Project, JobSubmission Job)
{
    /// <summary>What is to be published for a job that came in a raw Buildbot message.</summary>
    public NormalizedMessage? Normalized { get; init; }
}
