using System.Text.Json;

namespace Logherd.Features.Triage;

internal sealed record TriageChange(
    long Id,
    Timestamp ChangedAt,
    string Who,
    string Action,
    string Kind,
    string Subject,
    [Sql("old_value")] JsonElement? Before,
    [Sql("new_value")] JsonElement? After);

internal sealed record NewTriageChange(string Kind, string Subject, object? Before, object? After)
{
    public string Action { get; init; } = (Before, After) switch
    {
        (null, _) => "added",
        (_, null) => "removed",
        _ => "changed",
    };
}

/// <summary>Who changed what in a project's triage.</summary>
internal sealed class TriageHistory(Database database)
{
    private static readonly ListDefinition<TriageChange> ChangeList = new("triage_changes", "id DESC")
    {
        ProjectColumn = "project_id",
    };

    public static Task AddAsync(
        Session session, long projectId, IEnumerable<(NewTriageChange Change, string Who)> changes, string? tokenId)
    {
        var rows = RowBatch.Of("triage_changes", changes.ToList())
            .Integer("project_id", _ => projectId)
            .Text("kind", row => row.Change.Kind)
            .Text("subject", row => row.Change.Subject)
            .Text("action", row => row.Change.Action)
            .Text("old_value", row => row.Change.Before is { } before ? Json.Write(before) : null)
            .Text("new_value", row => row.Change.After is { } after ? Json.Write(after) : null)
            .Text("who", row => row.Who)
            .Text("token_id", _ => tokenId)
            .Integer("changed_at", _ => session.Now);
        return session.InsertAsync(rows);
    }

    public Listing<TriageChange> List(Project project) => ChangeList.In(database, project);
}
