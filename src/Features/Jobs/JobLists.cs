using Logherd.Features.Pushes;

namespace Logherd.Features.Jobs;

internal static class JobLists
{
    public const string TimeSql = Job.TimeSql;

    /// <summary>The job's guid, for a list that joins <c>jobs</c>.</summary>
    public static ListField GuidField(string name, string jobIdColumn) =>
        new(name, "jobs.guid") { Lookup = new FieldLookup(jobIdColumn, FindIdsAsync) };

    /// <summary>What a row of another list shows of its job. The list joins <c>jobs</c> and <c>pushes</c>.</summary>
    public static ListField[] ContextFields(string jobIdColumn) =>
    [
        PushLists.RevisionField("jobs.push_id"),
        new("branch", "pushes.branch"),
        GuidField("job_guid", jobIdColumn),
        new("job_name", "jobs.name"),
        new("platform", "jobs.platform"),
    ];

    /// <summary>Scopes a list to the job that the route's guid names.</summary>
    public static ListRoutes.ScopeFinder OfJob(string jobIdColumn) => async (context, session) =>
        new ListScope(
            context.Project().Id,
            $"{jobIdColumn} = @jobId",
            new { jobId = await RequireIdAsync(context, session) });

    public static async Task<long> RequireIdAsync(HttpContext context, Session session)
    {
        var guid = context.RouteText("guid");
        return await FindIdsAsync(session, context.Project().Id, [guid]) is [var id]
            ? id
            : throw ProblemException.NotFound(
                $"The project '{context.Project().Name}' has no job with the guid '{guid}'.");
    }

    private static Task<List<long>> FindIdsAsync(Session session, long projectId, IReadOnlyList<string> guids)
    {
        var sql = $"SELECT id FROM jobs WHERE project_id = @projectId AND {session.In("guid", "@guids")}";
        return session.QueryAsync<long>(sql, new { projectId, guids = session.List(guids) });
    }
}
