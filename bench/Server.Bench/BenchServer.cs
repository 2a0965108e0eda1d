using System.Diagnostics;
using System.Net.Http.Headers;

namespace Logherd.Server.Bench;

/// <summary>The real <c>logherd serve</c> in a process of its own, so that its memory is its own too.</summary>
internal sealed class BenchServer : IDisposable
{
    public const string ProjectPath = "/api/v1/projects/bench";

    private const string Token = "bench";

    private readonly Process _process;

    private BenchServer(Process process, string url)
    {
        _process = process;
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(url),
            Timeout = TimeSpan.FromMinutes(15),
        };
        Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Token);
    }

    /// <summary>Sends the admin token with each request.</summary>
    public HttpClient Http { get; }

    public long ResidentBytes => Refreshed().WorkingSet64;

    public long PeakResidentBytes => Refreshed().PeakWorkingSet64;

    public TimeSpan ProcessorTime => Refreshed().TotalProcessorTime;

    public static Task<BenchServer> StartAsync(BenchStorage storage, params string[] flags) =>
        LaunchAsync(storage, "logherd.dll", ["serve", "--urls=http://127.0.0.1:0", "--log-level=warning", .. flags]);

    /// <summary>Starts a <see cref="BareServer"/> in the same way, as a baseline.</summary>
    public static Task<BenchServer> StartBareAsync(BenchStorage storage) =>
        LaunchAsync(storage, "Logherd.Server.Bench.dll", [BareServer.Argument]);

    /// <summary>The JSON reply. A refusal ends the benchmark, since its figures would mean nothing.</summary>
    public async Task<JsonElement> SendAsync(HttpMethod method, string path, HttpContent? body = null)
    {
        using var request = new HttpRequestMessage(method, path) { Content = body };
        using var response = await Http.SendAsync(request);
        var reply = await response.Content.ReadAsByteArrayAsync();
        return response.IsSuccessStatusCode
            ? JsonElement.Parse(reply)
            : throw new InvalidOperationException($"{method} {path}: {await response.Content.ReadAsStringAsync()}");
    }

    /// <summary>With a broker, that is once the server's queue is bound.</summary>
    public async Task WaitUntilReadyAsync()
    {
        while (!(await Http.GetAsync("/readyz")).IsSuccessStatusCode)
        {
            await Task.Delay(20);
        }
    }

    public async Task WaitUntilParsedAsync()
    {
        while ((await SendAsync(HttpMethod.Get, "/api/v1/status")).GetProperty("pending_logs").GetInt64() > 0)
        {
            await Task.Delay(20);
        }
    }

    public void Dispose()
    {
        Http.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private static async Task<BenchServer> LaunchAsync(BenchStorage storage, string program, string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, program), .. arguments])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = storage.Folder,
        };
        foreach (var (name, value) in storage.Variables.Append(new("LOGHERD_ADMIN_TOKEN", Token)))
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        var url = await ReadUrlAsync(process.StandardOutput);

        // A pipe that nobody reads would in the end stop the server.
        _ = process.StandardOutput.BaseStream.CopyToAsync(Console.OpenStandardError());
        return new BenchServer(process, url);
    }

    private static async Task<string> ReadUrlAsync(StreamReader output)
    {
        while (await output.ReadLineAsync() is { } line)
        {
            if (line.Split(' ') is [_, "is", "listening", "on", var url, ..])
            {
                return url;
            }
        }

        throw new InvalidOperationException("The server did not start.");
    }

    private Process Refreshed()
    {
        _process.Refresh();
        return _process;
    }
}
