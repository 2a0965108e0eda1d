namespace Logherd.Features.Triage;

/// <summary>What an operation stored that adds a thing, or changes the one that is there.</summary>
internal sealed record Saved<T>(T Value, bool IsNew);

/// <summary>A transaction in which somebody changes a project's triage, and the record of what they changed.</summary>
internal sealed record TriageEdit(Session Session, Project Project, Caller Caller)
{
    public string Who => Caller.Name;

    /// <param name="kind">What sort of thing was changed.</param>
    /// <param name="subject">Which one, by the name that people know it by.</param>
    /// <param name="before">Null for something new.</param>
    /// <param name="after">Null for something removed.</param>
    public Task RecordAsync(string kind, string subject, object? before, object? after) =>
        RecordAsync([new NewTriageChange(kind, subject, before, after)]);

    /// <summary>Whatever stayed the same is left out.</summary>
    public Task RecordAsync(IEnumerable<NewTriageChange> changes)
    {
        var tokenId = Caller.Tokens.Count > 0 ? Caller.Tokens[0].Id : null;
        var made = changes.Where(change => !Equals(change.Before, change.After));
        return TriageHistory.AddAsync(Session, Project.Id, made.Select(change => (change, Who)), tokenId);
    }
}

internal static class TriageEdits
{
    /// <summary>Runs the work under the project's lock.</summary>
    public static Task<T> EditAsync<T>(
        this Database database, string project, Caller by, Func<TriageEdit, Task<T>> work, CancellationToken ct) =>
        database.WriteAsync(project, (session, locked) => work(new TriageEdit(session, locked, by)), ct);
}
