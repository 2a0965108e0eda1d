using System.CommandLine;
using Logherd.Server.Settings;

namespace Logherd.Cli;

/// <summary>Gives a command flags for some of the server's settings, and reads them with the variables and the file.</summary>
internal sealed class SettingFlags
{
    private readonly Dictionary<Setting, Option> _flags;
    private readonly Option<string> _file = new("--config") { Description = "The settings file [logherd.json]", HelpName = "FILE" };

    public SettingFlags(Command command, IEnumerable<Setting> settings)
    {
        _flags = settings.ToDictionary(setting => setting, CreateFlag);
        foreach (var flag in _flags.Values.Append(_file))
        {
            command.Options.Add(flag);
        }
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
        flag.Description = setting.Meaning;
        flag.HelpName = setting.ValueName;
        return flag;
    }
}
