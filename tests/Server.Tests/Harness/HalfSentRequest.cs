using System.Net.Sockets;

namespace Logherd.Server.Tests;

/// <summary>A request that has stopped in the middle of its body. Disposing drops the connection.</summary>
internal sealed class HalfSentRequest(TcpClient connection, ReadOnlyMemory<byte> rest) : IDisposable
{
    public static async Task<HalfSentRequest> StartAsync(string serverUrl, HttpRequestMessage request)
    {
        var body = await request.Content!.ReadAsByteArrayAsync();
        var head = $"""
            {request.Method} {request.RequestUri} HTTP/1.1
            Host: localhost
            Authorization: {request.Headers.Authorization}
            Content-Type: {request.Content.Headers.ContentType}
            Content-Length: {body.Length}


            """;
        var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, new Uri(serverUrl).Port);
        await connection.GetStream().WriteAsync(Samples.Utf8(head.ReplaceLineEndings("\r\n")));
        await connection.GetStream().WriteAsync(body.AsMemory(0, body.Length / 2));
        return new HalfSentRequest(connection, body.AsMemory(body.Length / 2));
    }

    /// <returns>The status line of the answer.</returns>
    public async Task<string?> FinishAsync()
    {
        await connection.GetStream().WriteAsync(rest);
        using var answer = new StreamReader(connection.GetStream());
        return await answer.ReadLineAsync().WaitAsync(Eventually.Limit);
    }

    public void Dispose() => connection.Dispose();
}
