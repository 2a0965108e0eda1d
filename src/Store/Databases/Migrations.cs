using DbUp.Builder;
using DbUp.Engine;

namespace Logherd.Store.Databases;

/// <summary>Applies the numbered SQL files of <c>migrations/</c>, each once and in a transaction of its own.</summary>
internal static class Migrations
{
    /// <summary>The names of all that this program has, in order. They are the same for both databases.</summary>
    public static IReadOnlyList<string> Known { get; } = Load(SqliteDatabase.MigrationFolder).ConvertAll(script => script.Name);

    public static void Apply(UpgradeEngineBuilder target, string folder, IReadOnlyCollection<string> names)
    {
        var engine = target
            .WithScripts(Load(folder).Where(script => names.Contains(script.Name)))
            .WithTransactionPerScript()
            .WithVariablesDisabled()
            .WithExecutionTimeout(TimeSpan.FromHours(12))
            .LogToNowhere()
            .Build();
        var outcome = engine.PerformUpgrade();
        if (!outcome.Successful)
        {
            throw new StartupException($"The migration {outcome.ErrorScript?.Name} failed: {outcome.Error.Message}");
        }
    }

    /// <summary>Applies those that are missing as part of a larger transaction. The database must have one already.</summary>
    public static async Task ApplyInTransactionAsync(Session session, IReadOnlyCollection<string> names)
    {
        const string record = "INSERT INTO schemaversions (scriptname, applied) VALUES (@Name, CURRENT_TIMESTAMP)";
        var missing = names.Except(await ReadAppliedAsync(session)).ToList();
        foreach (var script in Load(session.Maintenance.MigrationFolder).Where(script => missing.Contains(script.Name)))
        {
            await session.ExecuteAsync(script.Contents);
            await session.ExecuteAsync(record, new { script.Name });
        }
    }

    /// <exception cref="StartupException">A newer release made the database.</exception>
    public static async Task<List<string>> ReadAppliedAsync(Session session)
    {
        var applied = await session.Maintenance.HasTableAsync("schemaversions")
            ? await session.QueryAsync<string>("SELECT scriptname FROM schemaversions ORDER BY scriptname")
            : [];
        RefuseUnknown(applied, "The database");
        return applied;
    }

    public static void RefuseUnknown(IEnumerable<string> names, string subject)
    {
        if (names.Except(Known).FirstOrDefault() is { } unknown)
        {
            throw new StartupException(
                $"{subject} was made by a newer Logherd (it has the migration {unknown}). Upgrade this program.");
        }
    }

    public static List<SqlScript> Load(string folder)
    {
        var assembly = typeof(Migrations).Assembly;
        return assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(name => SqlScript.FromStream(Path.GetFileName(name), assembly.GetManifestResourceStream(name)!))
            .ToList();
    }
}
