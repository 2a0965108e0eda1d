using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

/// <summary>Somebody else's web server, on a loopback port, that answers as the test says.</summary>
internal sealed class StandInHost : IAsyncDisposable
{
    private readonly WebApplication _app;
    private int _requests;

    private StandInHost(WebApplication app) => _app = app;

    public string Url => _app.Urls.First();

    public string HostAndPort => new Uri(Url).Authority;

    public int Requests => _requests;

    /// <param name="answer">Gets the request and its number, from 1.</param>
    public static async Task<StandInHost> StartAsync(Func<HttpContext, int, Task> answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var host = new StandInHost(builder.Build());
        host._app.Run(context => answer(context, Interlocked.Increment(ref host._requests)));
        await host._app.StartAsync();
        return host;
    }

    public static Task<StandInHost> ServingAsync(string text) =>
        StartAsync((context, _) => context.Response.WriteAsync(text));

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}
