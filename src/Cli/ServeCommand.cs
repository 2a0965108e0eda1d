using Logherd.Server.Demo;
using Logherd.Server.Hosting;
using Logherd.Server.Monitoring;
using Logherd.Server.Settings;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Logherd.Cli;

/// <summary><c>logherd serve</c>: gathers the settings and runs the server until it is told to stop.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new ToolCommand(
            "serve",
            "Run the service; each flag also has a variable and a key in logherd.json",
            example: "--data /var/lib/logherd --urls http://0.0.0.0:5080");
        var flags = new SettingFlags(command, KnownSettings.All.Where(setting => setting.Kind != SettingKind.Secret));
        command.SetAction((parsed, ct) => RunAsync(flags.Read(parsed), parsed.InvocationConfiguration.Output, ct));
        return command;
    }

    private static async Task<int> RunAsync(ServerSettings settings, TextWriter output, CancellationToken ct)
    {
        await using var server = await RunningServer.StartAsync(settings, TimeProvider.System, ct);
        if (settings.LogFormat == LogFormat.Json)
        {
            output = new LogLineWriter(server.Services.GetRequiredService<ILogger<RunningServer>>());
        }

        await output.WriteLineAsync(Greeting(settings, server.Url));
        if (settings.LoadsDemo)
        {
            await DemoLoader.LoadAsync(server, output);
        }

        await server.WaitForShutdownAsync();
        return ExitCodes.Success;
    }

    private static string Greeting(ServerSettings settings, string url)
    {
        var database = settings.PostgresConnection is null ? "SQLite" : "PostgreSQL";
        var blobs = settings.S3 is null ? "files" : $"the bucket {settings.S3.Bucket}";
        var token = (settings.AdminToken, File.Exists(settings.AdminTokenPath)) switch
        {
            (not null, _) => "is the one that you set",
            (null, true) => $"is in {settings.AdminTokenPath}",
            _ => "was saved by the first server on this database. "
                + $"If it is lost, set {KnownSettings.AdminToken.Variable}",
        };
        return $"""
            Logherd is listening on {url} ({database}, {blobs}, data in {settings.DataFolder})
            The admin token {token}
            """;
    }
}
