using System.Globalization;
using Logherd.Features.Artifacts;
using Microsoft.AspNetCore.Http.Extensions;

namespace Logherd.Features.Treeherder;

internal sealed record JobDetailPage(string? Next, string? Previous, IEnumerable<JobInfoEntry> Results);

internal static class JobDetailRoute
{
    public static void MapJobDetails(this IEndpointRouteBuilder api) =>
        api.MapGet("/jobdetail", Get)
            .Describe("The Job Info entries of some jobs")
            .WithParameter("job_guid", "A job's guid. One of this, job_id and push_id is required.")
            .WithParameter("job_id", "A job's id; job_id__in takes several, with commas between them.")
            .WithParameter("push_id", "A push's id.")
            .WithParameter("repository", "Only in this project.");

    private static async Task<JobDetailPage> Get(HttpContext context, Database database, PublicAddress address)
    {
        var query = context.Request.Query;
        var page = TreeherderPage.Read(query, "limit", TreeherderPage.MaxCount);
        var details = await database.ReadAsync(
            async session => await JobInfoEntry.LoadAsync(session, await FindJobsAsync(session, context)),
            context.RequestAborted);
        var matches = details
            .Where(detail => query.Text("title") is not { } title || detail.Title == title)
            .Where(detail => query.Text("value") is not { } value || detail.Value == value)
            .ToList();
        var offset = (int)Math.Min(page.Offset, matches.Count);
        var hasMore = page.Count > 0 && offset + page.Count < matches.Count;
        return new JobDetailPage(
            hasMore ? LinkTo(offset + page.Count) : null,
            offset > 0 ? LinkTo(Math.Max(0, offset - page.Count)) : null,
            matches.Skip(offset).Take((int)page.Count));

        string LinkTo(long start)
        {
            var parameters = new QueryBuilder(query.Where(parameter => parameter.Key != "offset"));
            parameters.Add("offset", $"{start}");
            return $"{address.For(context.Request)}/api/jobdetail/{parameters}";
        }
    }

    private static async Task<Dictionary<long, string>> FindJobsAsync(Session session, HttpContext context)
    {
        var query = context.Request.Query;
        var guid = query.Text("job_guid") ?? query.Text("job__guid");
        var jobIds = ReadIds(query, "job_id", "job_id__in");
        var pushIds = ReadIds(query, "push_id", "result_set_id");
        string?[] conditions =
        [
            guid is null ? null : "guid = @guid",
            jobIds.Count == 0 ? null : session.In("id", "@jobIds"),
            pushIds.Count == 0 ? null : session.In("push_id", "@pushIds"),
        ];
        if (conditions.All(condition => condition is null))
        {
            throw new InvalidFieldException("job_guid", "is required, unless there is a job_id or a push_id");
        }

        var readable = await ReferenceRoutes.FindReadableAsync(session, context.Caller());
        var projects = readable.Where(project => query.Text("repository") is not { } name || project.Name == name);
        var sql = $"""
            SELECT id, guid
            FROM jobs
            WHERE {session.In("project_id", "@projectIds")} AND {string.Join(" AND ", conditions.OfType<string>())}
            """;
        var projectIds = session.List(projects.Select(project => project.Id));
        var parameters = new { guid, projectIds, jobIds = session.List(jobIds), pushIds = session.List(pushIds) };
        return (await session.QueryAsync<(long, string)>(sql, parameters)).ToDictionary();
    }

    private static List<long> ReadIds(IQueryCollection query, params string[] names) =>
    [
        .. from name in names
           from text in query[name].ToString().Split(',', StringSplitOptions.RemoveEmptyEntries)
           select long.TryParse(text, CultureInfo.InvariantCulture, out var id)
               ? id
               : throw new InvalidFieldException(name, "must be a whole number"),
    ];
}
