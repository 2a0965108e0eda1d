namespace Logherd.Features.Triage;

/// <summary>A row of <c>triage_changes</c>.</summary>
internal sealed record TriageChange(string Kind, string Subject, string Action, string Who)
{
    public object? Before { get; init; }

    public object? After { get; init; }

    public string? TokenId { get; init; }

    public static Task InsertAsync(Session session, long projectId, IEnumerable<TriageChange> changes)
    {
        var rows = RowBatch.Of("triage_changes", changes.ToList())
            .Integer("project_id", _ => projectId)
            .Text("kind", change => change.Kind)
            .Text("subject", change => change.Subject)
            .Text("action", change => change.Action)
            .Text("old_value", change => change.Before is null ? null : Json.Write(change.Before))
            .Text("new_value", change => change.After is null ? null : Json.Write(change.After))
            .Text("who", change => change.Who)
            .Text("token_id", change => change.TokenId)
            .Integer("changed_at", _ => session.Now);
        return session.InsertAsync(rows);
    }
}
