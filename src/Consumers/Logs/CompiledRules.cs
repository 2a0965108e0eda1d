using System.Collections.Concurrent;
using Logherd.Formats;
using Logherd.Ingest;
using Logherd.Store;

namespace Logherd.Consumers;

/// <summary>
/// Keeps each project's rules compiled. A lease says which version is in force, so no process uses a stale one.
/// </summary>
internal sealed class CompiledRules(Database database)
{
    private readonly ConcurrentDictionary<long, (long Version, LogRuleSet? Rules)> _byProject = new();

    public async Task<LogRuleSet?> ForAsync(LeasedLog log, CancellationToken ct)
    {
        var known = _byProject.GetValueOrDefault(log.ProjectId);
        if (known.Version >= log.RulesVersion)
        {
            return known.Rules;
        }

        var stored = await database.ReadAsync(session => StoredRules.FindAsync(session, log.ProjectId), ct);
        var rules = Json.Read<List<LogRule>>(stored.Rules) is { Count: > 0 } some ? new LogRuleSet(some) : null;
        _byProject[log.ProjectId] = (stored.Version, rules);
        return rules;
    }
}
