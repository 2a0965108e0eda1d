using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Logherd.Server.Bench;

/// <summary>The least that an ASP.NET Core server can be: it answers every request with an empty JSON object.</summary>
internal static class BareServer
{
    public const string Argument = "--be-bare-server";

    public static async Task RunAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        app.Run(context => context.Response.WriteAsync("{}"));
        await app.StartAsync();
        Console.WriteLine($"Kestrel is listening on {app.Urls.First()}");
        await app.WaitForShutdownAsync();
    }
}
