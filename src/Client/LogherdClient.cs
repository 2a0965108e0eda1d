using System.Text.Json;
using System.Text.Json.Nodes;

namespace Logherd.Client;

/// <summary>
/// Talks to a Logherd server. One client may be used by many threads. When the server refuses a request, or stays
/// away through all retries, a method throws <see cref="LogherdException"/>.
/// </summary>
/// <remarks>
/// A path that starts with a slash, such as <c>/api/v1/status</c>, is taken from the server's root. Any other, such
/// as <c>jobs</c>, is taken from the project. Escape what you put in one with
/// <see cref="Uri.EscapeDataString(string)"/>.
/// </remarks>
public sealed partial class LogherdClient
{
    private static readonly HttpClient SharedHttp =
        new(Transport.CreateHandler()) { Timeout = Timeout.InfiniteTimeSpan };

    private readonly Transport _transport;

    /// <summary>Makes a client on a pool of connections that all such clients share.</summary>
    /// <param name="options">They are read once, here.</param>
    public LogherdClient(LogherdClientOptions options)
        : this(SharedHttp, options)
    {
    }

    /// <summary>Makes a client on your own <see cref="HttpClient"/>.</summary>
    /// <param name="httpClient">It stays yours to dispose. Its time-out also limits each upload.</param>
    /// <param name="options">They are read once, here.</param>
    public LogherdClient(HttpClient httpClient, LogherdClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(httpClient);
        ArgumentNullException.ThrowIfNull(options);
        _transport = new Transport(httpClient, options);
        Project = options.Project;
    }

    private LogherdClient(Transport transport, string project)
    {
        _transport = transport;
        Project = project;
    }

    /// <summary>The project that this client reads and writes.</summary>
    public string? Project { get; }

    /// <summary>Gives a client of the same server, with the same token, for another project.</summary>
    /// <param name="project">The project's name.</param>
    public LogherdClient ForProject(string project)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(project);
        return new LogherdClient(_transport, project);
    }

    /// <summary>Reads any list, fetching each page as it is needed.</summary>
    /// <param name="path">The list, such as <c>tests</c> or <c>/api/v1/tokens</c>.</param>
    /// <param name="options">Filters, order and limit.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <returns>The rows, as JSON objects.</returns>
    public IAsyncEnumerable<JsonElement> ListAsync(
        string path,
        ListOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new ListOptions();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.PageSize);
        return Pager.ReadAsync(_transport, Resolve(path), options, cancellationToken);
    }

    /// <summary>Calls any route. A POST is retried only when it is certain that it was not carried out.</summary>
    /// <param name="method">The verb.</param>
    /// <param name="path">The route, with its query.</param>
    /// <param name="body">What to send.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The answer; JSON's null if it has no body.</returns>
    public Task<JsonElement> SendAsync(
        HttpMethod method,
        string path,
        JsonNode? body = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(method);
        var request = new Request(method, Resolve(path));
        return _transport.ReadJsonAsync(
            body is null ? request : request.WithJson(JsonSerializer.SerializeToUtf8Bytes(body)),
            cancellationToken);
    }

    /// <summary>Opens the answer of any GET route, such as a blob, to be read as it arrives.</summary>
    /// <param name="path">The route, with its query.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>A stream for you to dispose.</returns>
    public async Task<Stream> OpenReadAsync(string path, CancellationToken cancellationToken = default)
    {
        var request = new Request(HttpMethod.Get, Resolve(path)) { IsStreamed = true };
        var response = await _transport.SendAsync(request, cancellationToken).ConfigureAwait(false);
        return await response.Content.ReadAsStreamAsync(cancellationToken).ConfigureAwait(false);
    }

    private string Resolve(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (path.StartsWith('/'))
        {
            return path[1..];
        }

        if (string.IsNullOrWhiteSpace(Project))
        {
            throw new InvalidOperationException(
                "This needs a project. Set LogherdClientOptions.Project, or use ForProject.");
        }

        var project = $"api/v1/projects/{Uri.EscapeDataString(Project)}";
        return path == "" ? project : $"{project}/{path}";
    }
}
