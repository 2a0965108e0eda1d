using Logherd.Ingest;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal static class TriageFeature
{
    public static void AddTriage(this IServiceCollection services)
    {
        services.AddSingleton<KnownIssues>();
        services.AddSingleton<RuleSearch>();
        services.AddSingleton<Quarantines>();
        services.AddSingleton<Notes>();
        services.AddSingleton<BugLinks>();
        services.AddSingleton<Suggestions>();
        services.AddSingleton<TriageHistory>();
        services.AddSingleton<IIngestObserver, FixObserver>();
    }

    public static void MapTriage(this IEndpointRouteBuilder routes)
    {
        routes.MapKnownIssues();
        routes.MapNotes();

        var reads = routes.MapProjectGroup(Role.Read, "Triage");
        reads.MapList("/quarantines", ListQuarantines).Describe("Quarantines, those that have ended included");
        reads.MapList("/triage_changes", ListChanges).Describe("Who changed what, latest first");
        reads.MapGet("/jobs/{guid}/suggestions", Suggest)
            .Describe("Known issues and earlier classifications that fit a job's failures");

        var writes = routes.MapProjectGroup(Role.Write, "Triage");
        writes.MapPost("/quarantines", AddQuarantine)
            .Describe("Quarantine a test, or change the quarantine that it is in");
        writes.MapDelete("/quarantines/{id:long}", LiftQuarantine).Describe("End a quarantine now");

        routes.MapGet("/api/bugscache", SearchBugs)
            .AllowAnyone()
            .WithTags("Treeherder")
            .Describe("The known issues whose summary holds a term, in the projects that you may read");
    }

    public static Results<Created<T>, Ok<T>> ToResult<T>(this Saved<T> saved) =>
        saved.IsNew ? TypedResults.Created((string?)null, saved.Value) : TypedResults.Ok(saved.Value);

    private static Listing<Quarantine> ListQuarantines(Project project, Quarantines quarantines) =>
        quarantines.List(project);

    private static Listing<TriageChange> ListChanges(Project project, TriageHistory history) => history.List(project);

    private static Task<JobSuggestions> Suggest(
        Project project, string guid, Suggestions suggestions, CancellationToken ct) =>
        suggestions.ForJobAsync(project, guid, ct);

    private static async Task<Results<Created<Quarantine>, Ok<Quarantine>>> AddQuarantine(
        string project, NewQuarantine wanted, Caller by, Quarantines quarantines, CancellationToken ct) =>
        (await quarantines.AddAsync(project, wanted, by, ct)).ToResult();

    private static Task<Quarantine> LiftQuarantine(
        string project, long id, Caller by, Quarantines quarantines, CancellationToken ct) =>
        quarantines.LiftAsync(project, id, by, ct);

    private static Task<SuggestedBugs> SearchBugs(
        BugSearch search, Caller caller, Suggestions suggestions, CancellationToken ct) =>
        suggestions.SearchBugsAsync(search, caller, ct);
}
