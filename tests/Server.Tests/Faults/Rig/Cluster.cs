namespace Logherd.Server.Tests;

/// <summary>Real <c>logherd</c> processes on one storage, and a client of them.</summary>
internal sealed class Cluster : IDisposable
{
    private readonly TestClient _client = new("http://127.0.0.1");

    /// <param name="storage">What they share.</param>
    /// <param name="roles">The role of each process.</param>
    /// <param name="flags">Those of every process.</param>
    public Cluster(TestStorage storage, string[] roles, string[] flags)
    {
        Token = storage.Name;
        Nodes = [.. roles.Select(role => new Node(role, () => StartOneAsync(role)))];
        Apis = Nodes.FindAll(node => node.Serves("api"));

        Task<ServerProcess> StartOneAsync(string role) =>
            ServerProcess.StartAsync(storage, Token, [.. flags, $"--roles={role}"]);
    }

    /// <summary>The admin token, which no other test's server knows.</summary>
    public string Token { get; }

    public List<Node> Nodes { get; }

    public List<Node> Apis { get; }

    public async Task StartAsync()
    {
        await Task.WhenAll(Nodes.Select(node => node.StartAsync()));
        await WaitUntilReadyAsync();
    }

    public async Task WaitUntilReadyAsync()
    {
        foreach (var node in Nodes)
        {
            node.AssertAlive();
            await Eventually.HoldsAsync(
                async () => (await GetAsync(node, "/readyz")).Status == 200, $"{node.Role} is ready");
        }
    }

    public Task<Reply> GetAsync(Node node, string path) =>
        SendAsync(node, new HttpRequestMessage(HttpMethod.Get, path));

    /// <exception cref="HttpRequestException">The process is down.</exception>
    public Task<Reply> SendAsync(Node node, HttpRequestMessage request) => _client.SendAsync(Address(node, request));

    public Task<HttpResponseMessage> OpenAsync(Node node, string path, CancellationToken ct) =>
        _client.Http.SendAsync(Address(node, new(HttpMethod.Get, path)), HttpCompletionOption.ResponseHeadersRead, ct);

    public void Dispose()
    {
        Nodes.ForEach(node => node.Dispose());
        _client.Dispose();
    }

    private HttpRequestMessage Address(Node node, HttpRequestMessage request)
    {
        var url = node.Url ?? throw new HttpRequestException($"The {node.Role} process is down.");
        request.RequestUri = new Uri(url + request.RequestUri);
        request.Headers.Authorization ??= new("Bearer", Token);
        return request;
    }
}
