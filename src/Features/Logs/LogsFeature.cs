using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Logs;

internal static class LogsFeature
{
    public static void AddLogs(this IServiceCollection services) =>
        services.AddSingleton<LogQueries>().AddSingleton<ReparseRequests>();

    public static void MapLogs(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Logs");
        project.MapList("/logs", List).Describe("Logs and how their parsing went, latest first");
        project.MapGet("/logs/{id:long}", Get).Describe("One log, with its steps, header and details");
        project.MapList("/errors", ListErrors).Describe("Error lines and causes");
        project.MapList("/jobs/{guid}/logs", ListOfJob).Describe("A job's logs");
        project.MapList("/jobs/{guid}/errors", ListJobErrors).Describe("A job's error lines and causes");

        var writes = routes.MapProjectGroup(Role.Write, "Logs");
        writes.MapPost("/logs/{id:long}/reparse", ReparseOne)
            .Describe("Queue one log again, for instance after its download failed");
        writes.MapPost("/reparse", Reparse)
            .Describe("Parse stored logs again, behind fresh ones, with today's parser and rules");
        routes.MapSignatureRerun();
    }

    private static Listing<Log> List(Project project, LogQueries logs) => logs.List(project);

    private static async Task<LogWithSummary> Get(Project project, long id, LogQueries logs, CancellationToken ct) =>
        await logs.FindAsync(project, id, ct) ?? throw ProblemException.NotFound("None of the logs has this id.");

    private static Listing<LogError> ListErrors(Project project, LogQueries logs) => logs.Errors(project);

    private static Listing<Log> ListOfJob(Project project, string guid, LogQueries logs) => logs.OfJob(project, guid);

    private static Listing<LogError> ListJobErrors(Project project, string guid, LogQueries logs) =>
        logs.ErrorsOfJob(project, guid);

    private static async Task<Accepted> ReparseOne(string project, long id, ReparseRequests logs, CancellationToken ct)
    {
        await logs.QueueLogAsync(project, id, ct);
        return TypedResults.Accepted((string?)null);
    }

    private static async Task<Accepted<ReparseReceipt>> Reparse(
        string project, ReparseRequest wanted, HttpRequest request, ReparseRequests logs, CancellationToken ct)
    {
        // Passing over a choice that was sent in the body would queue the whole project.
        return await request.ReadBytesAsync() is [] or [(byte)'{', (byte)'}']
            ? TypedResults.Accepted((string?)null, await logs.QueueAsync(project, wanted, ct))
            : throw ProblemException.BadRequest("This route takes no body. Choose the logs in the query string.");
    }
}
