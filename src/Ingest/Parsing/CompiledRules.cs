using System.Collections.Concurrent;
using Logherd.Formats;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Rules;

namespace Logherd.Ingest.Parsing;

/// <summary>
/// Keeps each project's rules compiled. A lease says which version is in force, so no process uses a stale one.
/// </summary>
internal sealed class CompiledRules(Database database)
{
    private readonly ConcurrentDictionary<long, (long Version, LogRuleSet? Rules)> _byProject = new();

    public Task<LogRuleSet?> ForAsync(LeasedLog log, CancellationToken ct) => ForAsync(log.ProjectId, log.RulesVersion, ct);

    public async Task<LogRuleSet?> ForAsync(long projectId, long version, CancellationToken ct)
    {
        var known = _byProject.GetValueOrDefault(projectId);
        if (known.Version >= version)
        {
            return known.Rules;
        }

        var stored = await database.ReadAsync(session => StoredRules.FindAsync(session, projectId), ct);
        var rules = Json.Read<List<LogRule>>(stored.Rules) is { Count: > 0 } some ? new LogRuleSet(some) : null;
        _byProject[projectId] = (stored.Version, rules);
        return rules;
    }
}
