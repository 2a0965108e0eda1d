using System.Net.Sockets;

namespace Logherd.Server.Tests;

/// <summary>A loopback TCP relay to one of the test services. Cutting it is an outage for one server alone.</summary>
internal sealed class CuttableLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Uri _target;
    private volatile CancellationTokenSource _cut = new();

    public CuttableLink(string targetUrl)
    {
        _target = new Uri(targetUrl);
        _listener.Start();
        _ = AcceptAsync();
    }

    /// <summary>The service's URL, with this link's port.</summary>
    public string Url => new UriBuilder(_target) { Port = ((IPEndPoint)_listener.LocalEndpoint).Port }.Uri.AbsoluteUri;

    public void Cut() => _cut.Cancel();

    public void Mend() => _cut = new CancellationTokenSource();

    public void Dispose()
    {
        Cut();
        _listener.Dispose();
    }

    /// <summary>Ends, with an exception that nobody needs, when the listener is disposed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptTcpClientAsync(), _cut.Token);
        }
    }

    private async Task RelayAsync(TcpClient accepted, CancellationToken cut)
    {
        using var near = accepted;
        using var far = new TcpClient { NoDelay = true };
        near.NoDelay = true;
        await far.ConnectAsync(IPAddress.Loopback, _target.Port, cut);
        await Task.WhenAny(
            near.GetStream().CopyToAsync(far.GetStream(), cut),
            far.GetStream().CopyToAsync(near.GetStream(), cut));
    }
}
