using Logherd.Features.Jobs;

namespace Logherd.Features.Treeherder;

/// <summary>
/// Treeherder's lists that belong to no project. Each shows only what the caller's readable projects hold.
/// </summary>
internal static class ReferenceRoutes
{
    public static void MapReferenceData(this IEndpointRouteBuilder api)
    {
        api.MapGet("/repository", GetRepositories).Describe("Projects");
        api.MapGet("/failureclassification", () => Classifications.All).Describe("The ways to classify a job");
        api.MapGet("/optioncollectionhash", GetOptionCollections).Describe("The sets of build options that jobs have");
        api.MapTable("/product", ReferenceTable.Products).Describe("The products that jobs have");
        api.MapTable("/machine", ReferenceTable.Machines).Describe("The machines that ran jobs");
        api.MapTable("/jobtype", ReferenceTable.JobTypes).Describe("The names and symbols that jobs have");
        api.MapTable("/jobgroup", ReferenceTable.JobGroups).Describe("The groups that jobs have");
        api.MapTable("/machineplatform", ReferenceTable.MachinePlatforms).Describe("The platforms that jobs ran on");
        api.MapTable("/buildplatform", ReferenceTable.BuildPlatforms)
            .Describe("The platforms that jobs were built for");
    }

    public static async Task<List<Project>> FindReadableAsync(Session session, Caller caller)
    {
        var projects = await session.QueryAsync<Project>("SELECT id, name, is_private FROM projects ORDER BY id");
        return projects.FindAll(project => caller.CanRead(project.Name, project.IsPrivate));
    }

    private static RouteHandlerBuilder MapTable(this IEndpointRouteBuilder api, string pattern, ReferenceTable table) =>
        api.MapGet(pattern, async (HttpContext context, Database database) =>
            (await FindDistinctAsync(context, database, table.KeySql)).Select(table.ToRow));

    private static async Task<IEnumerable<object>> GetRepositories(HttpContext context, Database database)
    {
        var projects = await database.ReadAsync(
            session => FindReadableAsync(session, context.Caller()), context.RequestAborted);
        return projects.Select(project => new
        {
            project.Id,
            project.Name,
            DvcsType = "unknown",
            Url = "",
            Codebase = project.Name,
            Description = "",
            ActiveStatus = "active",
            RepositoryGroup = new { Name = "projects", Description = "" },
        });
    }

    private static async Task<IEnumerable<object>> GetOptionCollections(HttpContext context, Database database)
    {
        var collections = await FindDistinctAsync(context, database, ReferenceTable.OptionsSql);
        return collections.Select(options => new
        {
            OptionCollectionHash = ReferenceTable.OptionHash(options),
            Options = options.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => new { name }),
        });
    }

    private static Task<IOrderedEnumerable<string>> FindDistinctAsync(
        HttpContext context,
        Database database,
        string expression)
    {
        return database.ReadAsync(FindAsync, context.RequestAborted);

        async Task<IOrderedEnumerable<string>> FindAsync(Session session)
        {
            var projects = await FindReadableAsync(session, context.Caller());
            var sql = $"SELECT DISTINCT {expression} FROM jobs WHERE {session.In("project_id", "@ids")}";
            var values = await session.QueryAsync<string>(
                sql, new { ids = session.List(projects.Select(project => project.Id)) });
            return values.Order(StringComparer.Ordinal);
        }
    }
}
