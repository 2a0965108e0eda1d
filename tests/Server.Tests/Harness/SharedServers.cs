using System.Reflection;

namespace Logherd.Server.Tests;

/// <summary>
/// A class fixture for tests that only read: those that name the same size and arrangement get the same server. A test
/// that changes what another could see starts its own. The tests of a class run one at a time, so this needs no lock.
/// </summary>
public sealed class SharedServers : IAsyncDisposable
{
    private readonly Dictionary<(Size, MethodInfo, string), TestServer> _arranged = [];
    private readonly List<TestServer> _started = [];

    public async ValueTask DisposeAsync()
    {
        foreach (var server in _started)
        {
            await server.DisposeAsync();
        }
    }

    internal Task<TestServer> GetAsync(Size size, Func<TestServer, Task> arrange, params string[] settings) =>
        GetAsync(size, TimeProvider.System, arrange, settings);

    /// <param name="size">Which back ends it runs on.</param>
    /// <param name="clock">Used only if the server has yet to be started.</param>
    /// <param name="arrange">A named method that fills the empty server.</param>
    /// <param name="settings">Each as <c>name=value</c>, with the name of a flag.</param>
    internal async Task<TestServer> GetAsync(
        Size size, TimeProvider clock, Func<TestServer, Task> arrange, params string[] settings)
    {
        var key = (size, arrange.Method, string.Join('\n', settings));
        if (!_arranged.TryGetValue(key, out var server))
        {
            server = await TestServer.StartAsync(size, clock, settings);
            _started.Add(server);
            await arrange(server);
            _arranged[key] = server;
        }

        return server;
    }
}
