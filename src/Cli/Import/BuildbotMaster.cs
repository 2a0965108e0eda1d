using System.Net;
using System.Text.Json.Nodes;
using Logherd.Ingest.Buildbot;
using Polly;

namespace Logherd.Cli.Import;

/// <summary>The master could not be read. The message says why.</summary>
internal sealed class MasterException(string message, bool isNotFound = false) : Exception(message)
{
    public bool IsNotFound => isNotFound;
}

/// <summary>Reads builds from the REST API of a Buildbot 3 master.</summary>
internal sealed class BuildbotMaster(Uri url) : IDisposable
{
    /// <summary>The guids of a page have to fit into one URL.</summary>
    public const int PageSize = 50;

    private static readonly ResiliencePipeline Retries =
        new Backoff(TimeSpan.FromMilliseconds(500), TimeSpan.FromSeconds(2)).RetryOn(IsTransient, maxRetries: 2);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.GZip })
    {
        BaseAddress = new Uri(url, "api/v2/"),
        DefaultRequestHeaders = { { "Accept", "application/json" }, { "User-Agent", "Logherd" } },
    };

    public Uri Url => url;

    public async Task<Dictionary<long, JsonInput>> GetBuildersAsync(CancellationToken ct) =>
        (await ListAsync("builders", "builders", ct)).ToDictionary(builder => builder["builderid"].Integer() ?? 0);

    /// <summary>The API's totals cannot be trusted, so the highest id stands in for the number of builds.</summary>
    public async Task<long> GetLastIdAsync(CancellationToken ct) =>
        (await ListAsync("builds?order=-buildid&limit=1", "builds", ct)).Max(IdOf) ?? 0;

    /// <summary>A page of builds, oldest first. It goes by id, as offsets slip when old builds are deleted.</summary>
    public async Task<List<JsonInput>> GetBuildsAsync(long afterId, long? since, CancellationToken ct)
    {
        var path = QueryPath.Of(
            "builds",
            ("buildid__gt", afterId),
            ("started_at__ge", since / 1000),
            ("order", "buildid"),
            ("limit", PageSize),
            ("property", "*"));
        return (await ListAsync(path, "builds", ct)).FindAll(build => IdOf(build) > afterId);
    }

    /// <summary>The build as HttpStatusPush would have sent it.</summary>
    public async Task<JsonObject> ToStatusAsync(JsonInput build, JsonInput builder, CancellationToken ct)
    {
        var request = await FindAsync("buildrequests", build["buildrequestid"].Integer(), ct);
        var status = NormalizedFields.Copy(build)!.AsObject();
        status["builder"] = NormalizedFields.Copy(builder);
        status["buildrequest"] = NormalizedFields.Copy(request);
        status["buildset"] = NormalizedFields.Copy(await FindAsync("buildsets", request["buildsetid"].Integer(), ct));
        status["url"] =
            $"{url.AbsoluteUri}#/builders/{build["builderid"].Integer()}/builds/{build["number"].Integer()}";
        return status;
    }

    public static long? IdOf(JsonInput build) => build["buildid"].Integer();

    public void Dispose() => _http.Dispose();

    /// <summary>A build can do without what has been cleaned away, as its properties name its revision too.</summary>
    private async Task<JsonInput> FindAsync(string plural, long? id, CancellationToken ct)
    {
        try
        {
            return id is null ? default : (await ListAsync($"{plural}/{id}", plural, ct)).FirstOrDefault();
        }
        catch (MasterException fault) when (fault.IsNotFound)
        {
            return default;
        }
    }

    private async Task<List<JsonInput>> ListAsync(string path, string plural, CancellationToken ct)
    {
        var address = new Uri(_http.BaseAddress!, path);
        var list = JsonInput.Parse(await GetAsync(address, ct), $"The answer from {address}")[plural];
        return list.IsArray
            ? [.. list.Items()]
            : throw new MasterException($"The answer from {address} has no '{plural}'.");
    }

    private async Task<byte[]> GetAsync(Uri address, CancellationToken ct)
    {
        try
        {
            return await Retries.ExecuteAsync(async stop => await _http.GetByteArrayAsync(address, stop), ct);
        }
        catch (Exception fault)
            when (fault is HttpRequestException or TaskCanceledException && !ct.IsCancellationRequested)
        {
            var status = (int?)(fault as HttpRequestException)?.StatusCode;
            var cause = status switch
            {
                null => fault.Message,
                401 or 403 => $"It answered {status}, and Logherd cannot log in to a master.",
                _ => $"It answered {status}.",
            };
            throw new MasterException($"Cannot read {address}: {cause}", isNotFound: status == 404);
        }
    }

    private static bool IsTransient(Exception fault) => fault is HttpRequestException problem
        ? (int?)problem.StatusCode is null or 429 or >= 500
        : fault is TaskCanceledException;
}
