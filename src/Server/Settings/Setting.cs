namespace Logherd.Server.Settings;

internal enum SettingKind
{
    Single,

    /// <summary>On or off. As a flag it needs no value.</summary>
    Switch,

    /// <summary>Several values: a repeated flag, a JSON array, or a list with commas.</summary>
    List,

    /// <summary>Has no flag, because other users of the machine can see a process's flags.</summary>
    Secret,
}

/// <summary>
/// A setting of the server. Its flag, its variable and its key in <c>logherd.json</c> all follow from its name.
/// </summary>
internal sealed record Setting(string Name, string? ValueName, string Meaning, SettingKind Kind = SettingKind.Single)
{
    public const string VariablePrefix = "LOGHERD_";

    public string Flag => $"--{Name}";

    public string Key => Name.Replace('-', '_');

    public string Variable => VariablePrefix + Key.ToUpperInvariant();
}

/// <summary>A setting or argument is unknown or bad. The message names it.</summary>
internal sealed class SettingException(string message) : Exception(message);
