using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;
using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Health;

internal sealed record NewOverride([MaxLength(2000)] string Reason) : IJsonBody<NewOverride>;

/// <summary>Somebody's word that a push may be merged in spite of what blocked it then.</summary>
internal sealed record GateOverride(
    string Who,
    string Reason,
    Timestamp CreatedAt,
    [property: JsonIgnore] string[] Covers);

internal sealed class Overrides(Database database, HealthQueries health)
{
    private static readonly ListDefinition<GateOverride> OverrideList = new("overrides", "overrides.id");

    /// <summary>Oldest first.</summary>
    public static ValueTask<List<GateOverride>> LoadAsync(Session session, Project project, long pushId) =>
        OverrideList.ReadAsync(session, ListScope.WithId(project, "push_id", pushId), new ListQuery<GateOverride>())
            .ToListAsync();

    /// <summary>Opens the gate for what blocks it now, and for nothing that comes later.</summary>
    /// <returns>The push's health as it then is.</returns>
    public async Task<HealthReport> AddAsync(
        Project project, string revision, NewOverride wanted, Caller by, CancellationToken ct)
    {
        const string sql = """
            INSERT INTO overrides (push_id, who, reason, covers, created_at)
            VALUES (@PushId, @Name, @reason, @covers, @Now)
            """;
        var report = await health.GetAsync(project, revision, new GateRequest(), ct);
        var keys = report.Reasons.Where(reason => !reason.Overridden)
            .SelectMany(reason => reason.Keys).Distinct().ToList();
        if (keys.Count == 0)
        {
            throw ProblemException.Conflict(report.Outcome == Outcome.Pending
                ? "Nothing blocks this push yet: its results are still coming. Wait for them, or cancel its jobs."
                : "Nothing blocks this push, so there is nothing to override.");
        }

        await database.WriteAsync(project.Name, StoreAsync, ct);
        return await health.GetAsync(project, revision, new GateRequest(), ct);

        Task<int> StoreAsync(Session session, Project locked)
        {
            OutcomeEvents.Changed(session, locked, report.Revision);
            return session.ExecuteAsync(
                sql,
                new { report.PushId, by.Name, reason = wanted.Reason.Trim(), covers = Json.Write(keys), session.Now });
        }
    }
}
