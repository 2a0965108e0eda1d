using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>A failure of a push, and the pushes that may have caused it.</summary>
internal sealed record Culprit(
    string? Test,
    string? Subsuite,
    string? Subtest,
    string? Platform,
    string JobName,
    string? Message,
    string? Signature,
    string? LastGood,
    string FirstBad,
    string FirstFailure,
    bool MayBeFlake,
    string? NextToRun,
    int SuspectCount,
    List<string> Authors,
    List<Suspect> Suspects);

internal sealed record Suspect(string Revision, string? Author, Timestamp PushedAt, List<SuspectCommit> Commits);

internal sealed record SuspectCommit(string Revision, string? Author, string? Message);

internal static class Culprits
{
    private const int MaxSuspectsListed = 50;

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
        return ranges.Select(found => ToCulprit(failures[found.FailureId], found.Range));

        Culprit ToCulprit(PushFailure failure, CulpritRange range)
        {
            var job = facts.Jobs[failure.JobId];
            var pushes = range.Suspects(window.Keys).Select(push => suspects[push.Id]).ToList();
            var authors = pushes.SelectMany(push => push.Commits.Select(commit => commit.Author).Prepend(push.Author));
            return new Culprit(
                failure.Test,
                failure.Subsuite,
                failure.Subtest,
                job.Platform,
                job.Name,
                failure.Message,
                failure.Signature,
                range.LastGood?.Push.Revision,
                range.FirstBad.Push.Revision,
                range.FirstFailure.Push.Revision,
                range.MayBeFlake,
                range.NextToRun(window.Keys)?.Revision,
                pushes.Count,
                [.. authors.OfType<string>().Distinct()],
                [.. pushes.TakeLast(MaxSuspectsListed)]);
        }
    }

    private static async Task<PushCases> LoadCasesAsync(Session session, long projectId, long pushId, PushCases? judged)
    {
        var history = await PushHistory.OpenAsync(session, projectId);
        var facts = judged?.Facts ?? await PushFacts.LoadAsync(session, pushId);
        var lineage = await FindLineageAsync(session, projectId, history, await history.GetAsync(pushId));
        var pushes = lineage.TakeLast(FailureJudge.DepthFor(facts)).ToList();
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
        Session session, long projectId, PushHistory history, HistoryPush push)
    {
        var ancestry = await Ancestry.FindWithAllCommitsAsync(session, projectId, history, push);
        var own = ancestry.IsBranch && push.Branch is not null
            ? await history.BeforeAsync(push, push.Branch, MaxSuspectsListed)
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
            rows.ToLookup(
                row => row.PushId, row => new SuspectCommit(row.Revision, row.Author, row.Message?.Split('\n')[0]));
        return ids.Select(window.PushOf).ToDictionary(
            push => push.Id,
            push => new Suspect(push.Revision, push.Author, push.PushedAt, [.. commits[push.Id]]));
    }
}
