using System.Collections;

namespace Logherd.Server.Settings;

/// <summary>The settings that were given. A flag beats a variable, and a variable beats the file.</summary>
internal sealed class SettingValues
{
    public const string DefaultFile = "logherd.json";
    public const string FileVariable = "LOGHERD_CONFIG";

    /// <summary>Variables of the client commands and of the tests, which often share a shell with the server.</summary>
    private static readonly string[] OtherVariables =
        [FileVariable, "LOGHERD_URL", "LOGHERD_TOKEN", "LOGHERD_PROJECT", "LOGHERD_SPOOL", "LOGHERD_CORPUS"];

    private readonly Dictionary<Setting, (string Source, string[] Values)> _given = [];

    /// <summary>Later calls override earlier ones. An empty value leaves the setting as it was.</summary>
    public void Set(Setting setting, string source, IEnumerable<string> values)
    {
        var separated = setting.Kind == SettingKind.List
            ? values.SelectMany(value => value.Split([',', ';', ' ']))
            : values;
        var given = separated.Select(value => value.Trim()).Where(value => value != "").ToArray();
        if (given.Length > 0)
        {
            _given[setting] = (source, given);
        }
    }

    public void AddFile(string path)
    {
        try
        {
            foreach (var (key, value) in JsonInput.Parse(File.ReadAllBytes(path), "It").RequireObject().Fields())
            {
                var setting = KnownSettings.All.FirstOrDefault(known => known.Key == key || known.Name == key)
                    ?? throw Unknown($"'{key}' in {path}");
                var items = value.IsArray && setting.Kind == SettingKind.List ? value.Items() : [value];
                Set(setting, $"'{key}' in {path}", items.Select(item => TextOf(item, setting)));
            }
        }
        catch (Exception fault) when (fault is ProblemException or IOException or UnauthorizedAccessException)
        {
            throw new SettingException($"Cannot use {path}: {fault.Message}");
        }
    }

    public void AddVariables(IDictionary variables)
    {
        foreach (var name in variables.Keys.Cast<string>().Where(IsServerVariable))
        {
            var setting = KnownSettings.All.FirstOrDefault(known => known.Variable == name)
                ?? throw Unknown(name);
            Set(setting, name, [(string?)variables[name] ?? ""]);
        }
    }

    public bool Has(Setting setting) => _given.ContainsKey(setting);

    public string? Text(Setting setting) => Get(setting, text => text);

    /// <summary>The given value, else the setting's default, else the default of <typeparamref name="T"/>.</summary>
    /// <param name="setting">Which setting.</param>
    /// <param name="parse">Throws <see cref="FormatException"/>, saying what was expected, for a bad value.</param>
    public T? Get<T>(Setting setting, Func<string, T> parse) => GetList(setting, values => parse(values[0]));

    public bool IsOn(Setting setting) => Get(setting, SettingFormats.Switch);

    public int Count(Setting setting, int max) => Get(setting, text => SettingFormats.Count(text, max));

    public TimeSpan Seconds(Setting setting, int max) => TimeSpan.FromSeconds(Count(setting, max));

    public long Size(Setting setting) => Get(setting, SettingFormats.Size);

    public AllowList Hosts(Setting setting) => GetList(setting, hosts => new AllowList(hosts)) ?? new AllowList([]);

    public T[] GetEach<T>(Setting setting, Converter<string, T> parse) =>
        GetList(setting, values => Array.ConvertAll(values, parse)) ?? [];

    public T? GetList<T>(Setting setting, Func<string[], T> parse)
    {
        try
        {
            string[]? fallback = setting.Default is null ? null : [setting.Default];
            var values = _given.TryGetValue(setting, out var given) ? given.Values : fallback;
            return values is null ? default : parse(values);
        }
        catch (FormatException fault)
        {
            throw Bad(setting, fault.Message);
        }
    }

    public SettingException Bad(Setting setting, string problem) =>
        new($"Bad setting {_given[setting].Source}: {problem}.");

    /// <summary>Refuses a setting that would silently do nothing without another.</summary>
    public void RequireFor(Setting needed, params IEnumerable<Setting> dependents)
    {
        if (!Has(needed) && dependents.FirstOrDefault(Has) is { } dependent)
        {
            throw Bad(dependent, $"it needs {needed.Flag} ({needed.Variable}) too");
        }
    }

    /// <summary>The same for each setting whose name goes on from its own, as smtp-user does from smtp.</summary>
    public void RequireForItsDetails(Setting needed) =>
        RequireFor(needed, KnownSettings.All.Where(other => other.Name.Split('-')[0] == needed.Name));

    private static bool IsServerVariable(string name) =>
        name.StartsWith(Setting.VariablePrefix, StringComparison.Ordinal)
        && !name.StartsWith("LOGHERD_TEST_", StringComparison.Ordinal)
        && !OtherVariables.Contains(name)
        && !IsKubernetesServiceLink(name);

    /// <summary>Kubernetes gives every pod such variables for a service that is named logherd.</summary>
    private static bool IsKubernetesServiceLink(string name) =>
        name.Contains("_SERVICE_", StringComparison.Ordinal) || name.Split('_').Contains("PORT");

    private static string TextOf(JsonInput value, Setting setting) =>
        (setting.Kind == SettingKind.Switch ? value.Boolean()?.ToString() : value.Text()) ?? "";

    private static SettingException Unknown(string what) => new($"Unknown setting {what}. See 'logherd serve --help'.");
}
