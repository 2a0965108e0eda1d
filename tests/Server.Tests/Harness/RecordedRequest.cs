namespace Logherd.Server.Tests;

/// <summary>A request of a real client, from the corpus folder <c>wire</c>.</summary>
internal sealed class RecordedRequest(string name)
{
    public JsonElement Record { get; } = JsonElement.Parse(File.ReadAllBytes(Corpus.PathOf($"wire/{name}.json")));

    /// <summary>The request, addressed to our own server but with the Host header that was recorded.</summary>
    public HttpRequestMessage ToRequest(string? path = null)
    {
        var target = new Uri(new Uri("http://127.0.0.1"), path ?? Record.Text("target")).PathAndQuery;
        var body = Record.TryGetProperty("body_base64", out var encoded) ? encoded.GetBytesFromBase64() : Samples.Utf8(Record.Text("body")!);
        var request = new HttpRequestMessage(HttpMethod.Parse(Record.Text("method")), target);
        request.Content = body.Length > 0 ? new ByteArrayContent(body) : null;
        foreach (var header in Record.GetProperty("headers").EnumerateObject())
        {
            if (!request.Headers.TryAddWithoutValidation(header.Name, header.Value.GetString()))
            {
                request.Content?.Headers.TryAddWithoutValidation(header.Name, header.Value.GetString());
            }
        }

        return request;
    }
}
