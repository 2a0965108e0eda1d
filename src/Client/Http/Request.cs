using System.Net.Http.Headers;

namespace Logherd.Client;

/// <summary>A request that can be sent more than once.</summary>
/// <param name="Method">The verb.</param>
/// <param name="Path">From the server's root, without the first slash.</param>
internal sealed record Request(HttpMethod Method, string Path)
{
    /// <summary>Makes the body anew for each attempt. A long body calls its argument to say that it is moving.</summary>
    public Func<Action, HttpContent>? Body { get; init; }

    /// <summary>Whether it does no harm if the server carries it out twice.</summary>
    public bool IsRepeatable { get; init; } = Method != HttpMethod.Post;

    /// <summary>Whether the caller reads the answer as it arrives.</summary>
    public bool IsStreamed { get; init; }

    /// <summary>Whether to ask before sending the body, so that a refusal is heard instead of a broken connection.</summary>
    public bool AsksFirst { get; init; }

    public Request WithJson(byte[] json) => this with
    {
        Body = _ => new ByteArrayContent(json) { Headers = { ContentType = new MediaTypeHeaderValue("application/json") } },
    };
}
