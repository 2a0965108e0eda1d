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
/// <param name="Topic">Its heading in the reference.</param>
/// <param name="Usage">Its name and the name of its value, if it takes one, as in <c>data DIR</c>.</param>
/// <param name="Meaning">Its line in the help and in the reference.</param>
/// <param name="Default">The value that is read when none is given.</param>
/// <param name="Otherwise">What holds without it, in words, where no one value says that.</param>
/// <param name="Kind">How it is given.</param>
internal sealed record Setting(
    string Topic,
    string Usage,
    string Meaning,
    string? Default = null,
    string? Otherwise = null,
    SettingKind Kind = SettingKind.Single)
{
    public const string VariablePrefix = "LOGHERD_";

    public string Name => Usage.Split(' ')[0];

    public string? ValueName => Usage.Split(' ').ElementAtOrDefault(1);

    public string Flag => $"--{Name}";

    public string Key => Name.Replace('-', '_');

    public string Variable => VariablePrefix + Key.ToUpperInvariant();
}

/// <summary>A setting or argument is unknown or bad. The message names it.</summary>
internal sealed class SettingException(string message) : Exception(message);
