using Logherd.Blobs.Routes;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Reports;

/// <summary>The one-call way in: a log or report as the body, with its push and job in the query string.</summary>
internal static class ReportEndpoints
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(10);

    public static void MapReports(this IEndpointRouteBuilder routes)
    {
        routes.MapPost(AccessRules.ProjectRoute + "/reports", Post)
            .RequireProject(Role.Write)
            .WithTags("Logs")
            .Describe("Send any log or report; makes its push and its job")
            .WithRawBody();
    }

    private static async Task<Results<Ok<LogReport>, Accepted<LogReport>, ProblemHttpResult>> Post(
        string project,
        ReportRequest report,
        CiRun run,
        HttpRequest request,
        [AsParameters] BlobServices services,
        ReportIntake intake,
        CancellationToken ct)
    {
        request.HttpContext.RefuseUndescribedParameters();
        request.LimitBody(services.Options.MaxBytes);
        using var staged = await services.Spool.StageAsync(request.Body, ct);
        var log = await intake.StoreAsync(project, report, run, staged, services.Address.For(request), ct);
        if (report.Wait)
        {
            log = await intake.WaitAsync(log, MaxWait, ct);
        }

        if (!report.Wait || log.ParseStatus == ParseStatuses.Pending)
        {
            return TypedResults.Accepted((string?)null, log);
        }

        return log.ParseStatus == ParseStatuses.Parsed ? TypedResults.Ok(log) : Unreadable(log);
    }

    private static ProblemHttpResult Unreadable(LogReport log) => TypedResults.Problem(
        log.Error,
        statusCode: StatusCodes.Status422UnprocessableEntity,
        extensions: new Dictionary<string, object?> { ["job_guid"] = log.JobGuid, ["log_id"] = log.LogId });
}
