namespace Logherd.Server.Tests;

/// <summary>A request of a real client, from the corpus folder <c>wire</c>.</summary>
internal sealed class RecordedRequest(string name)
{
    public JsonElement Record { get; } = JsonElement.Parse(File.ReadAllBytes(Corpus.PathOf($"wire/{name}.json")));

    /// <summary>Sends the request line and headers byte for byte, which HttpClient would not.</summary>
    public async Task<Reply> ReplayAsync(TestClient server)
    {
        var address = new Uri(server.Url);
        using var client = new System.Net.Sockets.TcpClient();
        await client.ConnectAsync(address.Host, address.Port);
        var headers = Record.GetProperty("headers").EnumerateObject()
            .Where(header => header.Name != "Connection")
            .Select(header => $"{header.Name}: {header.Value}\r\n");
        var head = $"{Record.Text("method")} {Record.Text("target")} HTTP/1.1\r\n{string.Concat(headers)}";
        var stream = client.GetStream();
        await stream.WriteAsync(Samples.Utf8($"{head}Connection: close\r\n\r\n{Record.Text("body")}"));

        using var reader = new StreamReader(stream, Encoding.Latin1);
        var response = (await reader.ReadToEndAsync().WaitAsync(Eventually.Limit)).Split("\r\n\r\n", 2);
        var body = response[0].Contains("Transfer-Encoding: chunked") ? JoinChunks(response[1]) : response[1];
        return new Reply(Convert.ToInt32(response[0].Split(' ')[1], 10), [], Encoding.Latin1.GetBytes(body));

        // Compact JSON holds no line break, so sizes and data take turns.
        static string JoinChunks(string chunks) =>
            string.Concat(chunks.Split("\r\n").Where((_, index) => index % 2 == 1));
    }

    /// <summary>The request, addressed to our own server but with the Host header that was recorded.</summary>
    public HttpRequestMessage ToRequest(string? path = null)
    {
        var target = new Uri(new Uri("http://127.0.0.1"), path ?? Record.Text("target")).PathAndQuery;
        var body = Record.TryGetProperty("body_base64", out var encoded)
            ? encoded.GetBytesFromBase64()
            : Samples.Utf8(Record.Text("body")!);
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
