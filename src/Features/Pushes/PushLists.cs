namespace Logherd.Features.Pushes;

internal static class PushLists
{
    /// <summary>The revision, for a list that joins <c>pushes</c>. A filter on it also takes a prefix.</summary>
    public static ListField RevisionField(string pushIdColumn) =>
        new("revision", "pushes.revision") { Lookup = new FieldLookup(pushIdColumn, PushFinder.FindAllAsync) };

    /// <summary>Scopes a list to the push that the route's revision names.</summary>
    public static ListRoutes.ScopeFinder OfPush(string pushIdColumn) => async (context, session) =>
    {
        var pushId = await PushFinder.RequireAsync(session, context.Project(), context.RouteText("revision"));
        return new ListScope(context.Project().Id, $"{pushIdColumn} = @pushId", new { pushId });
    };
}
