using System.CommandLine;

namespace Logherd.Cli;

/// <summary><c>logherd serve</c>: gathers the settings and runs the server until it is told to stop.</summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var flags = KnownSettings.All
            .Where(setting => setting.Kind != SettingKind.Secret)
            .ToDictionary(setting => setting, CreateFlag);
        var file = new Option<string>("--config")
        {
            Description = "The settings file [logherd.json]",
            HelpName = "FILE",
        };
        var command = new Command(
            "serve",
            "Run the service. Each flag also has a LOGHERD_ variable and a key in logherd.json.");
        foreach (var flag in flags.Values.Append(file))
        {
            command.Options.Add(flag);
        }

        command.SetAction((parsed, ct) =>
        {
            var settings = ReadSettings(parsed, parsed.GetValue(file), flags);
            return RunAsync(settings, parsed.InvocationConfiguration.Output, ct);
        });
        return command;
    }

    /// <summary>Values are taken as text, so that a bad one gets the same message wherever it was given.</summary>
    private static Option CreateFlag(Setting setting)
    {
        Option flag = setting.Kind switch
        {
            SettingKind.Switch => new Option<bool>(setting.Flag),
            SettingKind.List => new Option<string[]>(setting.Flag),
            _ => new Option<string>(setting.Flag),
        };
        flag.Description = setting.Meaning;
        flag.HelpName = setting.ValueName;
        return flag;
    }

    private static ServerSettings ReadSettings(ParseResult parsed, string? file, Dictionary<Setting, Option> flags)
    {
        var given = new SettingValues();
        file ??= Environment.GetEnvironmentVariable(SettingValues.FileVariable);
        if (!string.IsNullOrEmpty(file) || File.Exists(SettingValues.DefaultFile))
        {
            given.AddFile(string.IsNullOrEmpty(file) ? SettingValues.DefaultFile : file);
        }

        given.AddVariables(Environment.GetEnvironmentVariables());
        foreach (var (setting, flag) in flags)
        {
            if (parsed.GetResult(flag) is { Implicit: false } result)
            {
                given.Set(setting, setting.Flag, result.Tokens.Select(token => token.Value).DefaultIfEmpty("true"));
            }
        }

        return ServerSettings.From(given);
    }

    private static async Task<int> RunAsync(ServerSettings settings, TextWriter output, CancellationToken ct)
    {
        await using var server = await RunningServer.StartAsync(settings, TimeProvider.System, ct);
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
