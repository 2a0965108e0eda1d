using System.ComponentModel;
using Logherd.Features.Projects;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Triage;

/// <summary>What is known about one way in which a job failed.</summary>
/// <param name="Test">Null for a job that failed outside its tests.</param>
/// <param name="Message">The failure's message, or the job's cause line.</param>
/// <param name="Signature">That of the message.</param>
/// <param name="KnownIssues">Those whose rule matches.</param>
/// <param name="SimilarIssues">Others, whose summary holds a search term of the failure.</param>
/// <param name="Classifications">What was decided for other jobs with this signature.</param>
/// <param name="Quarantine">The one that the test is in now.</param>
internal sealed record Suggestion(
    string? Test,
    string? Message,
    string? Signature,
    IReadOnlyList<IssueMention> KnownIssues,
    IReadOnlyList<IssueMention> SimilarIssues,
    IReadOnlyList<EarlierClassification> Classifications,
    Quarantine? Quarantine);

/// <summary>A job's suggestions, in file order. <c>Truncated</c> says that it failed in more ways than these.</summary>
internal sealed record JobSuggestions(IReadOnlyList<Suggestion> Suggestions, bool Truncated);

internal sealed record BugSearch([Description("The term.")] string Search) : IQueryParameters<BugSearch>;

internal sealed class Suggestions(Database database)
{
    private const int MaxFailures = 500;

    public Task<JobSuggestions> ForJobAsync(Project project, string guid, CancellationToken ct) =>
        database.ReadAsync(async session =>
        {
            var job = await JobFinder.RequireAsync(session, project, guid);
            var failures = await DistinctFailure.LoadAsync(session, job.Id, MaxFailures + 1);
            var suggestions = await SuggestAsync(session, project.Id, job.Id, [.. failures.Take(MaxFailures)]);
            return new JobSuggestions(suggestions, failures.Count > MaxFailures);
        }, ct);

    /// <summary>One suggestion for each of these failures of a job.</summary>
    public Task<List<Suggestion>> ForFailuresAsync(
        Project project, long jobId, List<DistinctFailure> failures, CancellationToken ct) =>
        database.ReadAsync(session => SuggestAsync(session, project.Id, jobId, failures), ct);

    /// <summary>Treeherder's bug search. It names no project, so it covers those that the caller may read.</summary>
    public async Task<SuggestedBugs> SearchBugsAsync(BugSearch search, Caller caller, CancellationToken ct)
    {
        var ofAllProjects = KnownIssues.WithoutFixes with
        {
            From = "known_issues JOIN projects ON projects.id = known_issues.project_id",
            DefaultOrder = "known_issues.changed_at DESC, known_issues.id",
            ProjectColumn = null,
        };
        var issues = await database.ReadAsync(
            session => ofAllProjects.ReadAllAsync(session, ProjectRegistry.ReadableBy(caller, session)), ct);
        return new BugFinder(issues, database.Clock.GetUtcNow().ToUnixTimeMilliseconds()).Search(search.Search);
    }

    private static async Task<List<Suggestion>> SuggestAsync(
        Session session, long projectId, long jobId, List<DistinctFailure> failures)
    {
        var platform = await session.FindAsync<string>("SELECT platform FROM jobs WHERE id = @jobId", new { jobId });
        var rules = await TriageRules.LoadAsync(session, projectId);
        var bugs = await BugFinder.LoadAsync(session, projectId);
        var signatures = failures.Select(failure => failure.Signature).OfType<string>();
        var history = await ClassificationHistory.LoadAsync(session, projectId, signatures);
        return failures.ConvertAll(Suggest);

        Suggestion Suggest(DistinctFailure failure)
        {
            var known = rules.IssuesOf(failure.Test, failure.Message);
            var similar = bugs.FindBySummary(failure.AsErrorLine()).Select(IssueMention.Of).Except(known);
            return new Suggestion(
                failure.Test,
                failure.Message,
                failure.Signature,
                known,
                [.. similar],
                history.Find(failure.Signature, failure.Test, exceptJobId: jobId),
                rules.QuarantineOf(failure.Test, platform));
        }
    }
}
