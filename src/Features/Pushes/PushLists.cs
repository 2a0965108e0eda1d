namespace Logherd.Features.Pushes;

internal static class PushLists
{
    public static readonly ListDefinition Pushes = new(
        "pushes",
        "pushes",
        [
            ListField.Id("pushes.id"),
            RevisionField("pushes.id"),
            new("revision_hash", "pushes.revision_hash"),
            new("branch", "pushes.branch"),
            new("base", "pushes.base"),
            new("pull_request", "pushes.pull_request", FieldType.Integer),
            new("author", "pushes.author"),
            ListField.PushedAt("pushes.pushed_at"),
            new("placeholder", "pushes.is_placeholder", FieldType.Boolean),
            new("pinned", "pushes.is_pinned", FieldType.Boolean),
            new("results_expired", "pushes.results_expired_at IS NOT NULL", FieldType.Boolean),
            new("jobs", "(SELECT COUNT(*) FROM jobs WHERE push_id = pushes.id)", FieldType.Integer),
            new(
                "failures",
                "(SELECT COALESCE(SUM(failures), 0) FROM jobs WHERE push_id = pushes.id)",
                FieldType.Integer),
            new("properties", "COALESCE(pushes.properties, '{}')", FieldType.Json),
        ],
        "pushes.pushed_at DESC, pushes.id DESC")
    {
        ProjectColumn = "pushes.project_id",
    };

    public static readonly ListDefinition Commits = new(
        "commits",
        "commits",
        [
            new("revision", "revision"),
            new("author", "author"),
            new("message", "message"),
            new("committed_at", "committed_at", FieldType.Time),
            new("properties", "COALESCE(properties, '{}')", FieldType.Json),
        ],
        "ordinal DESC");

    /// <summary>The revision, for a list that joins <c>pushes</c>. A filter on it also takes a prefix.</summary>
    public static ListField RevisionField(string pushIdColumn) =>
        new("revision", "pushes.revision") { Lookup = new FieldLookup(pushIdColumn, PushFinder.FindAllAsync) };

    /// <summary>Scopes a list to the push that the route's revision names.</summary>
    public static ListRoutes.ScopeFinder OfPush(string pushIdColumn) => async (context, session) =>
    {
        var pushId = await PushFinder.RequireAsync(session, context.Project(), context.RouteText("revision"));
        return new ListScope(context.Project().Id, $"{pushIdColumn} = @pushId", new { pushId });
    };

    public static void MapPushes(this IEndpointRouteBuilder project)
    {
        var pushes = project.MapGroup("/pushes").WithTags("Pushes");
        pushes.MapList("", Pushes).Describe("Pushes, newest first");
        pushes.MapItem("/{revision}", Pushes, OfPush("pushes.id")).Describe("One push");
        pushes.MapList("/{revision}/commits", Commits, OfPush("push_id")).Describe("A push's commits, newest first");
    }
}
