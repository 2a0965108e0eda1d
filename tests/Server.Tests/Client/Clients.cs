using Logherd.Client;

namespace Logherd.Server.Tests;

/// <summary>Makes clients that do not keep a test waiting.</summary>
internal static class Clients
{
    public static LogherdClient Of(string url, Action<LogherdClientOptions>? change = null)
    {
        var options = new LogherdClientOptions
        {
            Url = new Uri(url),
            Token = TestClient.AdminToken,
            Project = "app",
            RetryDelay = TimeSpan.FromMilliseconds(1),
        };
        change?.Invoke(options);
        return new LogherdClient(options);
    }

    public static Job Job(string guid) =>
        new() { JobGuid = guid, Name = "unit", Push = new ResultSet { Revision = Samples.Revision } };
}
