using Logherd.Server.Settings;
using static Logherd.Server.Tests.Markdown;

namespace Logherd.Server.Tests;

/// <summary>Writes docs/reference/settings.md from <see cref="KnownSettings"/>.</summary>
internal static class SettingsPage
{
    private const string Introduction = """
        Each setting of `logherd serve` has a flag, a variable and a key in `logherd.json`. The key is the flag's name
        with underscores, such as `"public_url"`. A flag beats a variable, and a variable beats the file. The file is
        read from the current folder, unless `--config FILE` or `LOGHERD_CONFIG` names another. An unknown or bad
        setting stops start-up with exit code 2 and a message that names it.

        A setting whose value ends in `...` is a list: a repeated flag, a JSON array, or values joined by commas. A size
        is bytes, or has a unit, as in `500MiB` and `2GB`. A switch may be given `true` or `false`. Secrets have no
        flag, because other users of a machine can see flags.

        ```json
        { "public_url": "https://logherd.example.com", "fetch_allow": ["logs.example.com"] }
        ```
        """;

    public static string Write() =>
        Page("Settings", [Introduction, .. KnownSettings.All.GroupBy(setting => setting.Topic).SelectMany(Section)]);

    private static string[] Section(IGrouping<string, Setting> topic) =>
        [$"## {topic.Key}", Table(["Flag and variable", "Default", "Meaning"], topic.Select(Row))];

    private static string[] Row(Setting setting)
    {
        var flag = $"--{setting.Usage}{(setting.Kind == SettingKind.List ? "..." : "")}";
        var names = setting.Kind == SettingKind.Secret ? Code(setting.Variable) : Code(flag, setting.Variable);
        var usual = setting switch
        {
            { Default: { } value } => Code(value),
            { Otherwise: { } words } => words,
            { Kind: SettingKind.Switch } => "off",
            _ => "none",
        };
        return [names, usual, Sentence(setting.Meaning)];
    }
}
