using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal sealed record BugImport(int Added, int Changed, int Unchanged);

internal static class KnownIssueEndpoints
{
    public const string Kind = KnownIssue.Kind;

    public static void MapKnownIssueWrites(this IEndpointRouteBuilder routes)
    {
        var issues = routes.MapGroup($"{AccessRules.ProjectRoute}/known_issues")
            .RequireProject(Role.Write)
            .WithTags("Triage");
        issues.MapPost("", Add)
            .Describe("Add a known issue, or change the one with this bug")
            .WithJsonBody<KnownIssueRequest>();
        issues.MapPost("/import", Import).Describe("Add or update the bugs of a Bugzilla list").WithRawBody();
        issues.MapPatch("/{id:long}", Change)
            .Describe("Change the fields that are given")
            .WithJsonBody<KnownIssueRequest>();
        issues.MapPost("/{id:long}/reopen", Reopen).Describe("Withdraw its fixes, and clear its resolution");
        issues.MapDelete("/{id:long}", Remove).Describe("Remove a known issue");
    }

    private static async Task<Results<Created<KnownIssueView>, Ok<KnownIssueView>>> Add(
        HttpContext context, Database database) =>
        await AddAsync(await context.Request.ReadJsonAsync(), context, database);

    public static async Task<Results<Created<KnownIssueView>, Ok<KnownIssueView>>> AddAsync(
        JsonInput body, HttpContext context, Database database)
    {
        KnownIssueInput.CheckFields(body);
        var bug = KnownIssueInput.ReadBug(body["bug"]);
        var (issue, isNew) = await TriageEdit.RunAsync(context, database, async edit =>
        {
            var old = (await LoadAsync(edit, [bug])).GetValueOrDefault(bug);
            await SaveAsync(edit, [(old, KnownIssueInput.Apply(body, old, edit.Session.Now))]);
            return ((await LoadAsync(edit, [bug]))[bug].ToView(), old is null);
        });
        return isNew ? TypedResults.Created((string?)null, issue) : TypedResults.Ok(issue);
    }

    private static async Task<Ok<KnownIssueView>> Change(long id, HttpContext context, Database database) =>
        await ChangeAsync(id, await context.Request.ReadJsonAsync(), context, database);

    public static async Task<Ok<KnownIssueView>> ChangeAsync(
        long id, JsonInput body, HttpContext context, Database database)
    {
        KnownIssueInput.CheckFields(body);
        return TypedResults.Ok(await TriageEdit.RunAsync(context, database, async edit =>
        {
            var old = await RequireAsync(edit, id);
            var issue = KnownIssueInput.Apply(body, old, edit.Session.Now);
            if (issue.Bug != old.Bug)
            {
                await RenameAsync(edit, issue);
            }

            await SaveAsync(edit, [(old, issue)]);
            return issue.ToView();
        }));
    }

    public static Task<Ok<KnownIssueView>> Reopen(long id, HttpContext context, Database database) =>
        TriageEdit.RunAsync(context, database, async edit =>
        {
            var old = await RequireAsync(edit, id);
            var commits = await new FixWriter(edit.Session, edit.ProjectId).WithdrawAsync(old.Bug);
            if (commits.Count > 0)
            {
                var change = edit.Describe(Kind, old.Bug, "reopened") with { Before = new { commits } };
                await TriageChange.InsertAsync(edit.Session, edit.ProjectId, [change]);
            }

            var issue = old.Resolution == "" ? old : old with { Resolution = "", ChangedAt = edit.Session.Now };
            await SaveAsync(edit, [(old, issue)]);
            return TypedResults.Ok(issue.ToView());
        });

    public static async Task<NoContent> Remove(long id, HttpContext context, Database database)
    {
        await TriageEdit.RunAsync(context, database, async edit =>
        {
            var old = await RequireAsync(edit, id);
            await edit.RecordAsync(Kind, old.Bug, old.ToView(), after: null);
            return await edit.Session.ExecuteAsync("DELETE FROM known_issues WHERE id = @id", new { id });
        });
        return TypedResults.NoContent();
    }

    private static async Task<Ok<BugImport>> Import(HttpContext context, Database database)
    {
        var bugs = KnownIssueInput.ReadList(await context.Request.ReadJsonAsync());
        return TypedResults.Ok(await TriageEdit.RunAsync(context, database, async edit =>
        {
            var stored = await LoadAsync(edit, bugs.Select(bug => bug.Bug));
            var changes = bugs
                .Select(bug => (Old: stored.GetValueOrDefault(bug.Bug), Listed: bug))
                .Select(pair => (pair.Old, New: Merge(pair.Old, pair.Listed, edit.Session.Now)))
                .Where(change => change.Old != change.New)
                .ToList();
            await SaveAsync(edit, changes);
            var added = changes.Count(change => change.Old is null);
            return new BugImport(added, changes.Count - added, bugs.Count - changes.Count);
        }));
    }

    /// <summary>The tracker knows nothing of rules, so one that was added here stays.</summary>
    private static KnownIssue Merge(KnownIssue? old, KnownIssue listed, long now) => listed with
    {
        Id = old?.Id ?? 0,
        Test = old?.Test,
        Message = old?.Message,
        MessageRegex = old?.MessageRegex,
        ChangedAt = listed.ChangedAt != 0 ? listed.ChangedAt : old?.ChangedAt ?? now,
    };

    private static async Task<KnownIssue> RequireAsync(TriageEdit edit, long id) =>
        await KnownIssue.FindAsync(edit.Session, edit.ProjectId, id) ?? throw edit.NotFound("known issue", id);

    private static async Task<Dictionary<string, KnownIssue>> LoadAsync(TriageEdit edit, IEnumerable<string> bugs)
    {
        var sql = $"SELECT * FROM known_issues WHERE project_id = @ProjectId AND {edit.Session.In("bug", "@bugs")}";
        var issues = await edit.Session.QueryAsync<KnownIssue>(
            sql, new { edit.ProjectId, bugs = edit.Session.List(bugs) });
        return issues.ToDictionary(issue => issue.Bug);
    }

    private static async Task RenameAsync(TriageEdit edit, KnownIssue issue)
    {
        if ((await LoadAsync(edit, [issue.Bug])).Count > 0)
        {
            throw ProblemException.Conflict($"Another known issue has the bug '{issue.Bug}'.");
        }

        await edit.Session.ExecuteAsync(
            "UPDATE known_issues SET bug = @Bug WHERE id = @Id", new { issue.Id, issue.Bug });
    }

    private static async Task SaveAsync(TriageEdit edit, List<(KnownIssue? Old, KnownIssue New)> changes)
    {
        var rows = RowBatch.Of("known_issues", changes.ConvertAll(change => change.New))
            .Integer("project_id", _ => edit.ProjectId)
            .Text("bug", issue => issue.Bug)
            .Text("summary", issue => issue.Summary)
            .Text("resolution", issue => issue.Resolution)
            .Text("keywords", issue => issue.Keywords)
            .Text("os", issue => issue.Os)
            .Text("crash_signature", issue => issue.CrashSignature)
            .Text("test", issue => issue.Test)
            .Text("message", issue => issue.Message)
            .Text("message_regex", issue => issue.MessageRegex)
            .Integer("changed_at", issue => issue.ChangedAt);
        await edit.Session.InsertAsync(rows, rows.OverwriteOn("project_id, bug", "project_id", "bug"));

        var stored = await LoadAsync(edit, changes.Select(change => change.New.Bug));
        var records = changes.Select(change =>
            (change.New.Bug, (object?)change.Old?.ToView(), (object?)stored[change.New.Bug].ToView()));
        await edit.RecordAsync(Kind, records);
        await new FixWriter(edit.Session, edit.ProjectId).RecordAsync(stored.Keys);
    }
}
