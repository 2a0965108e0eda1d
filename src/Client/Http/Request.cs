using System.Net.Http.Headers;

namespace Logherd.Client;

/// <summary>A request that can be sent more than once.</summary>
/// <param name="Method">The verb.</param>
/// <param name="Path">From the server's root, without the first slash.</param>
internal sealed record Request(HttpMethod Method, string Path)
{
    /// <summary>From this size on, a round trip is cheaper than a body sent in vain.</summary>
    public const int LongBody = 512 * 1024;

    /// <summary>
    /// Makes the body anew for each attempt. A long body calls its argument to say that it is moving.
    /// </summary>
    public Func<Action, HttpContent>? Body { get; init; }

    /// <summary>Whether it does no harm if the server carries it out twice.</summary>
    public bool IsIdempotent { get; init; } = Method != HttpMethod.Post;

    /// <summary>Whether the caller reads the answer as it arrives.</summary>
    public bool IsStreamed { get; init; }

    /// <summary>
    /// Whether to ask before sending the body, so that a refusal is heard instead of a broken connection.
    /// </summary>
    public bool ExpectsContinue { get; init; }

    public Request WithJson(byte[] json) => this with
    {
        ExpectsContinue = json.Length >= LongBody,
        Body = _ => new ByteArrayContent(json)
        {
            Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
        },
    };
}
