using DbUp.Builder;
using DbUp.Engine;

namespace Logherd.Store;

/// <summary>Applies the numbered SQL files of <c>migrations/</c>, each once and in a transaction of its own.</summary>
internal static class Migrations
{
    public static void Apply(UpgradeEngineBuilder target, string folder)
    {
        var scripts = Load(folder);
        var engine = target
            .WithScripts(scripts)
            .WithTransactionPerScript()
            .WithVariablesDisabled()
            .WithExecutionTimeout(TimeSpan.FromHours(12))
            .LogToNowhere()
            .Build();

        var unknown = engine.GetExecutedScripts().Except(scripts.Select(script => script.Name)).ToList();
        if (unknown.Count > 0)
        {
            throw new StartupException(
                $"The database was made by a newer Logherd (it has the migration {unknown[0]}). Upgrade this program.");
        }

        var outcome = engine.PerformUpgrade();
        if (!outcome.Successful)
        {
            throw new StartupException($"The migration {outcome.ErrorScript?.Name} failed: {outcome.Error.Message}");
        }
    }

    private static List<SqlScript> Load(string folder)
    {
        var assembly = typeof(Migrations).Assembly;
        return assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal))
            .Select(name => SqlScript.FromStream(Path.GetFileName(name), assembly.GetManifestResourceStream(name)!))
            .ToList();
    }
}
