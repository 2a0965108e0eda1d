using Logherd.Server.Settings;

namespace Logherd.Cli;

/// <summary>A command's flags for the server's settings, read together with the variables and the file.</summary>
internal sealed class SettingFlags
{
    private readonly Dictionary<Setting, Option> _flags;
    private readonly Flag<string> _file = new("--config FILE", "The settings file [LOGHERD_CONFIG, or logherd.json]");

    public SettingFlags(ToolCommand command, IEnumerable<Setting> settings)
    {
        _flags = settings.ToDictionary(setting => setting, CreateFlag);
        command.Add([.. _flags.Values, _file]);
    }

    public ServerSettings Read(ParseResult parsed)
    {
        var given = new SettingValues();
        var file = parsed.GetValue(_file) ?? Environment.GetEnvironmentVariable(SettingValues.FileVariable);
        if (!string.IsNullOrEmpty(file) || File.Exists(SettingValues.DefaultFile))
        {
            given.AddFile(string.IsNullOrEmpty(file) ? SettingValues.DefaultFile : file);
        }

        given.AddVariables(Environment.GetEnvironmentVariables());
        foreach (var (setting, flag) in _flags)
        {
            if (parsed.GetResult(flag) is { Implicit: false } result)
            {
                given.Set(setting, setting.Flag, result.Tokens.Select(token => token.Value).DefaultIfEmpty("true"));
            }
        }

        return ServerSettings.From(given);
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
        var usual = setting.Default ?? setting.Otherwise;
        flag.Description = usual is null ? setting.Meaning : $"{setting.Meaning} [{usual}]";
        flag.HelpName = setting.ValueName;
        return flag;
    }
}
