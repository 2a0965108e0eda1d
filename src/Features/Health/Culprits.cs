using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Logherd.Features.Results;

namespace Logherd.Features.Health;

/// <summary>For each failure of a push, the pushes that may have caused it.</summary>
internal static class CulpritList
{
    private const int MaxSuspectsListed = 50;

    private static readonly ComputedList<Culprit> List = new ComputedList<Culprit>("culprits")
        .Text("test", row => row.Failure.Test)
        .Text("subsuite", row => row.Failure.Subsuite)
        .Text("subtest", row => row.Failure.Subtest)
        .Text("platform", row => row.Job.Platform)
        .Text("job_name", row => row.Job.Name)
        .Text("message", row => row.Failure.Message)
        .Text("signature", row => row.Failure.Signature)
        .Text("last_good", row => row.Range.LastGood?.Push.Revision)
        .Text("first_bad", row => row.Range.FirstBad.Push.Revision)
        .Text("first_failure", row => row.Range.FirstFailure.Push.Revision)
        .Boolean("may_be_flake", row => row.Range.MayBeFlake)
        .Text("next_to_run", row => row.NextToRun?.Revision)
        .Integer("suspect_count", row => row.Suspects.Count)
        .Nested("authors", row => row.Suspects.SelectMany(AuthorsOf).OfType<string>().Distinct())
        .Nested("suspects", row => row.Suspects.TakeLast(MaxSuspectsListed));

    public static void MapCulprits(this IEndpointRouteBuilder project) => List
        .Map(project, "/pushes/{revision}/culprits", ComputeAsync)
        .RefuseExpiredResults()
        .Describe("For each failure of a push, the last good and the first bad push, with commits and authors");

    private static IEnumerable<string?> AuthorsOf(Suspect push) =>
        push.Commits.Select(commit => commit.Author).Prepend(push.Author);

    private static async Task<IEnumerable<Culprit>> ComputeAsync(HttpContext context, Session session)
    {
        var pushId = await PushFinder.RequireAsync(session, context.Project(), context.RouteText("revision"));
        return await FindAsync(session, context.Project(), pushId);
    }

    /// <summary>The cases from the push's verdicts, if given, spare reading the same rows again.</summary>
    public static async Task<IEnumerable<Culprit>> FindAsync(
        Session session, Project project, long pushId, PushCases? judged = null)
    {
        var (facts, window, cases) = await LoadCasesAsync(session, project.Id, pushId, judged);
        var key = window.KeyOf(pushId);
        var failures = facts.Failures.ToDictionary(failure => failure.Id);
        var ranges = cases
            .SelectMany(each => each.Platforms)
            .SelectMany(history => RangesIn(history, key))
            .Where(found => failures.ContainsKey(found.FailureId))
            .ToList();
        var suspects = await DescribeAsync(window, ranges.SelectMany(found => found.Range.Suspects(window.Keys)));
        return ranges.Select(found => new Culprit(
            failures[found.FailureId],
            facts.Jobs[failures[found.FailureId].JobId],
            found.Range,
            found.Range.NextToRun(window.Keys),
            [.. found.Range.Suspects(window.Keys).Select(suspect => suspects[suspect.Id])]));
    }

    private static async Task<PushCases> LoadCasesAsync(Session session, long projectId, long pushId, PushCases? judged)
    {
        var lines = await PushHistory.OpenAsync(session, projectId);
        var facts = judged?.Facts ?? await PushFacts.LoadAsync(session, pushId);
        var lineage = await FindLineageAsync(session, projectId, lines, await lines.GetAsync(pushId));
        var pushes = lineage.TakeLast(PushHealthReader.DepthFor(facts)).ToList();
        if (judged is not null && judged.Window.Pushes.SequenceEqual(pushes))
        {
            return judged;
        }

        var window = await PushWindow.OpenAsync(session, projectId, pushes);
        return await new FailureCases(window, facts, new FailureCase(window.KeyOf(pushId), Baseline: null, [])).LoadAsync();
    }

    /// <summary>
    /// Unlike a verdict, this takes in a branch's own earlier pushes, since one of them may be the culprit.
    /// </summary>
    private static async Task<List<HistoryPush>> FindLineageAsync(
        Session session, long projectId, PushHistory lines, HistoryPush push)
    {
        var ancestry = await Ancestry.FindWithAllCommitsAsync(session, projectId, lines, push);
        var own = ancestry.IsBranch && push.Branch is not null
            ? await lines.BeforeAsync(push, push.Branch, MaxSuspectsListed)
            : [];

        // Those from before the base were rebased since, and say nothing of this code.
        var sinceBase = own.Where(each => each.Base == push.Base || each.PushedAt > ancestry.Baseline?.PushedAt);
        return [.. ancestry.Baseline is null ? [] : ancestry.Earlier, .. sinceBase, push];
    }

    private static IEnumerable<(long FailureId, CulpritRange Range)> RangesIn(TestHistory history, PushKey push)
    {
        var own = history.Runs.Where(run => run.Push.Id == push.Id).SelectMany(run => run.Failures);
        foreach (var failure in own.DistinctBy(failure => failure.Symptom))
        {
            if (CulpritRange.Find(history.Runs, push, failure.Symptom) is { } range)
            {
                yield return (failure.Id, range);
            }
        }
    }

    private static async Task<Dictionary<long, Suspect>> DescribeAsync(PushWindow window, IEnumerable<PushKey> suspects)
    {
        var sql = $"""
            SELECT push_id, revision, author, message
            FROM commits
            WHERE {window.Session.In("push_id", "@ids")}
            ORDER BY push_id, ordinal
            """;
        var ids = suspects.Select(push => push.Id).Distinct().ToList();
        var rows = await window.Session.QueryAsync<(long PushId, string Revision, string? Author, string? Message)>(
            sql, new { ids = window.Session.List(ids) });
        var commits =
            rows.ToLookup(row => row.PushId, row => new Commit(row.Revision, row.Author, row.Message?.Split('\n')[0]));
        return ids.Select(window.PushOf).ToDictionary(
            push => push.Id,
            push => new Suspect(push.Revision, push.Author, StoredTime.Format(push.PushedAt), [.. commits[push.Id]]));
    }

    public sealed record Culprit(
        PushFailure Failure, EndedJob Job, CulpritRange Range, PushKey? NextToRun, List<Suspect> Suspects);

    public sealed record Suspect(string Revision, string? Author, string PushedAt, List<Commit> Commits);

    public sealed record Commit(string Revision, string? Author, string? Message);
}
