namespace Logherd.Client;

/// <summary>Which server a <see cref="LogherdClient"/> talks to, as whom, and how patient it is.</summary>
public sealed class LogherdClientOptions
{
    /// <summary>The server, with its path if it stands behind a proxy. The default is http://127.0.0.1:5080.</summary>
    public Uri Url { get; set; } = new("http://127.0.0.1:5080");

    /// <summary>Other servers on the same storage, tried in turn when one does not answer.</summary>
    public IList<Uri> FallbackUrls { get; } = [];

    /// <summary>The secret of a token. Only reading a public project needs none.</summary>
    public string? Token { get; set; }

    /// <summary>The project to read and write.</summary>
    public string? Project { get; set; }

    /// <summary>How often a request is repeated once every server has failed it. The default is 5.</summary>
    public int MaxRetries { get; set; } = 5;

    /// <summary>
    /// The wait before the first retry, which doubles with each one up to 30 seconds. A longer <c>Retry-After</c>
    /// takes its place. The default is a quarter of a second.
    /// </summary>
    public TimeSpan RetryDelay { get; set; } = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// How long one attempt may take. For an upload or a subscription, how long it may stand still. The default is
    /// 100 seconds.
    /// </summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(100);
}
