namespace Logherd.Features.Triage;

/// <summary>A transaction in which somebody changes a project's triage, and the record of what they changed.</summary>
internal sealed class TriageEdit(Session session, Project project, Caller caller)
{
    public Session Session => session;

    public long ProjectId => project.Id;

    public string Who => caller.Name;

    /// <summary>Runs the work under the lock of the route's project.</summary>
    public static Task<T> RunAsync<T>(HttpContext context, Database database, Func<TriageEdit, Task<T>> work)
    {
        var request = new ProjectWrite((string)context.GetRouteValue("project")!, context, database);
        return request.WriteAsync((session, project) => work(new TriageEdit(session, project, request.Caller)));
    }

    public ProblemException NotFound(string what, long id) =>
        ProblemException.NotFound($"The project '{project.Name}' has no {what} with the id {id}.");

    /// <param name="kind">What sort of thing was changed.</param>
    /// <param name="subject">Which one, by the name that people know it by.</param>
    /// <param name="before">Null for something new.</param>
    /// <param name="after">Null for something removed.</param>
    public Task RecordAsync(string kind, string subject, object? before, object? after) =>
        RecordAsync(kind, [(subject, before, after)]);

    /// <summary>Whatever stayed the same is left out.</summary>
    public Task RecordAsync(string kind, IEnumerable<(string Subject, object? Before, object? After)> changes)
    {
        var rows = changes
            .Where(change => !Equals(change.Before, change.After))
            .Select(change => Describe(kind, change.Subject, ActionOf(change.Before, change.After)) with
            {
                Before = change.Before,
                After = change.After,
            });
        return TriageChange.InsertAsync(session, project.Id, rows);
    }

    /// <summary>A change of the caller's, for what is neither an addition, an edit nor a removal.</summary>
    public TriageChange Describe(string kind, string subject, string action) =>
        new(kind, subject, action, caller.Name) { TokenId = caller.Tokens.Count > 0 ? caller.Tokens[0].Id : null };

    private static string ActionOf(object? before, object? after) => (before, after) switch
    {
        (null, _) => "added",
        (_, null) => "removed",
        _ => "changed",
    };
}
