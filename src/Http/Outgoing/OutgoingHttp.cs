namespace Logherd.Http.Outgoing;

internal static class OutgoingHttp
{
    /// <summary>
    /// A client for addresses that users give us. It follows no redirect, since each address must pass an
    /// <see cref="AllowList"/>, and keeps no cookie that one user's request could leave for another's.
    /// </summary>
    public static HttpClient CreateClient(TimeSpan timeout, int maxBufferedBytes = int.MaxValue)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        };
        var client = new HttpClient(handler) { Timeout = timeout, MaxResponseContentBufferSize = maxBufferedBytes };
        client.DefaultRequestHeaders.UserAgent.ParseAdd("Logherd");
        return client;
    }
}
