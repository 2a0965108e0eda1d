using Logherd.Features.Logs;
using Logherd.Features.Results;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal static class KnownIssueEndpoints
{
    public static void MapKnownIssues(this IEndpointRouteBuilder routes)
    {
        var reads = routes.MapProjectGroup(Role.Read, "Triage");
        reads.MapList("/known_issues", List).Describe("Known issues, latest first");
        reads.MapGet("/known_issues/{id:long}", Get).Describe("One known issue");
        reads.MapList("/known_issues/{id:long}/failures", ListFailures)
            .Describe("The failures that a known issue's rule matches");
        reads.MapList("/known_issues/{id:long}/errors", ListErrors)
            .Describe("The error lines that a known issue's rule matches");
        reads.MapList("/known_issues/{id:long}/fixes", ListFixes)
            .Describe("The commits that say they fix a known issue, latest push first");

        var writes = routes.MapProjectGroup(Role.Write, "Triage").MapGroup("/known_issues");
        writes.MapPost("", Add).Describe("Add a known issue, or change the one with this bug");
        writes.MapPost("/import", Import).Describe("Add or update the bugs of a Bugzilla list").WithRawBody();
        writes.MapPatch("/{id:long}", Change).Describe("Change the fields that are given");
        writes.MapPost("/{id:long}/reopen", Reopen).Describe("Withdraw its fixes, and clear its resolution");
        writes.MapDelete("/{id:long}", Remove).Describe("Remove a known issue");
    }

    private static Listing<KnownIssue> List(Project project, KnownIssues issues) => issues.List(project);

    private static async Task<KnownIssue> Get(Project project, long id, KnownIssues issues, CancellationToken ct) =>
        await issues.FindAsync(project, id, ct)
        ?? throw ProblemException.NotFound("None of the known_issues has this id.");

    private static Listing<Failure> ListFailures(Project project, long id, RuleSearch search) =>
        search.Failures(project, id);

    private static Listing<LogError> ListErrors(Project project, long id, RuleSearch search) =>
        search.Errors(project, id);

    private static Listing<Fix> ListFixes(Project project, long id, KnownIssues issues) => issues.Fixes(project, id);

    private static async Task<Results<Created<KnownIssue>, Ok<KnownIssue>>> Add(
        string project, KnownIssueChange change, Caller by, KnownIssues issues, CancellationToken ct) =>
        (await issues.AddAsync(project, change, by, ct)).ToResult();

    private static async Task<BugImport> Import(
        string project, HttpRequest request, Caller by, KnownIssues issues, CancellationToken ct) =>
        await issues.ImportAsync(project, BugzillaList.Read(await request.ReadJsonAsync()), by, ct);

    private static Task<KnownIssue> Change(
        string project, long id, KnownIssueChange change, Caller by, KnownIssues issues, CancellationToken ct) =>
        issues.ChangeAsync(project, id, change, by, ct);

    private static Task<KnownIssue> Reopen(
        string project, long id, Caller by, KnownIssues issues, CancellationToken ct) =>
        issues.ReopenAsync(project, id, by, ct);

    private static async Task<NoContent> Remove(
        string project, long id, Caller by, KnownIssues issues, CancellationToken ct)
    {
        await issues.RemoveAsync(project, id, by, ct);
        return TypedResults.NoContent();
    }
}
