using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Formats;
using Logherd.Ingest.Rules;

namespace Logherd.Features.Rules;

internal sealed record ProjectRules(long Version, JsonElement Rules)
{
    public static ProjectRules Of(StoredRules stored) => new(stored.Version, JsonElement.Parse(stored.Rules));
}

/// <summary>A project's own rules for text logs.</summary>
internal sealed class LogRules(Database database)
{
    private static readonly JsonSerializerOptions WithoutDefaults =
        new(Json.Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault };

    public async Task<ProjectRules> GetAsync(Project project, CancellationToken ct) =>
        ProjectRules.Of(await database.ReadAsync(session => StoredRules.FindAsync(session, project.Id), ct));

    /// <summary>The same rules keep their version, so a pipeline can send its file on every run.</summary>
    public async Task<ProjectRules> ReplaceAsync(string project, LogRuleSet rules, CancellationToken ct)
    {
        const string sql = """
            INSERT INTO project_rules (project_id, version, rules)
            VALUES (@Id, @Version, @Rules)
            ON CONFLICT (project_id) DO UPDATE SET version = excluded.version, rules = excluded.rules
            """;
        var json = JsonSerializer.Serialize(rules.Rules, WithoutDefaults);
        return ProjectRules.Of(await database.WriteAsync(project, SaveAsync, ct));

        async Task<StoredRules> SaveAsync(Session session, Project locked)
        {
            var present = await StoredRules.FindAsync(session, locked.Id);
            if (present.Rules == json)
            {
                return present;
            }

            var changed = new StoredRules(present.Version + 1, json);
            await session.ExecuteAsync(sql, new { locked.Id, changed.Version, changed.Rules });
            return changed;
        }
    }
}
