namespace Logherd.Server.Tests;

/// <summary>One place in a cluster, and the process that holds it at present.</summary>
internal sealed class Node(string role, Func<Task<ServerProcess>> start) : IDisposable
{
    private readonly StringBuilder _earlierOutput = new();
    private ServerProcess? _process;
    private volatile string? _url;

    public string Role => role;

    /// <summary>Null while it is down, since its port may by then be somebody else's.</summary>
    public string? Url => _url;

    /// <summary>What all of its processes have written.</summary>
    public string Output => $"{_earlierOutput}{_process?.Output}";

    public bool Serves(string wanted) => role == wanted || role == "all";

    public async Task StartAsync()
    {
        _process = await start();
        _url = _process.Url;
    }

    public void AssertAlive() =>
        Assert.False(_process!.HasExited, $"The {role} process ended by itself:\n{_process.Output}");

    public async Task TerminateAsync()
    {
        _url = null;
        Assert.Equal(0, await _process!.TerminateAsync());
        Kill();
    }

    public void Kill()
    {
        _url = null;
        _process?.Dispose();
        _earlierOutput.Append(_process?.Output);
        _process = null;
    }

    public void Dispose() => Kill();
}
