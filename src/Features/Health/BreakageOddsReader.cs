using System.Runtime.CompilerServices;
using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;
using Logherd.Analysis.Verdicts;
using Logherd.Features.History;
using Microsoft.Extensions.Caching.Memory;

namespace Logherd.Features.Health;

/// <summary>
/// Learns a project's <see cref="BreakageOdds"/> from a bounded sample of what came before a baseline. Later pushes
/// are left out, so that they do not change a verdict.
/// </summary>
internal static class BreakageOddsReader
{
    private const int MaxCachedHistories = 64;

    // Results that come late, or are deleted, count once this has passed.
    private static readonly TimeSpan CacheLifetime = TimeSpan.FromMinutes(10);

    // Ids mean something only within one database, and a process may have several.
    private static readonly ConditionalWeakTable<Database, MemoryCache> Caches = [];

    public static async Task<BreakageOdds> ReadAsync(PushWindow window, FailureCase judged)
    {
        if (judged.Baseline is not { } baseline)
        {
            return BreakageOdds.Prior;
        }

        var pushes = window.Keys.FindAll(push => !push.IsAfter(baseline));
        var (branch, failures) = pushes.Count <= FirstFailures.ShortHistory
            ? await LearnAsync(window, pushes)
            : await LearnOnceAsync(window, FirstFailures.ToLearnFrom(pushes));
        return judged.IsBranch
            ? BreakageOdds.OfChanges(branch, await CountChangesAsync(window, judged.Push, failures))
            : BreakageOdds.OfDefaultBranch(branch);
    }

    private static async Task<Learned> LearnOnceAsync(PushWindow window, List<PushKey> pushes)
    {
        var cache = Caches.GetValue(
            window.Session.Database, _ => new MemoryCache(new MemoryCacheOptions { SizeLimit = MaxCachedHistories }));
        var learned = await cache.GetOrCreateAsync(
            (window.ProjectId, First: pushes[0].Id, Last: pushes[^1].Id, pushes.Count),
            _ => LearnAsync(window, pushes),
            new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = CacheLifetime });
        return learned!;
    }

    private static async Task<Learned> LearnAsync(PushWindow window, List<PushKey> pushes)
    {
        var failures = await LoadFailuresAsync(window.Session, pushes);
        var firsts = new FirstFailures(failures, pushes, isCut: failures.Count == FirstFailures.MaxFailures);
        return new Learned(await FollowAsync(window, firsts), failures);
    }

    private static async Task<BranchRecord> FollowAsync(PushWindow window, FirstFailures firsts)
    {
        var testIds = firsts.TestIds;
        if (testIds.Count == 0)
        {
            return firsts.Follow(_ => []);
        }

        var pushes = firsts.Stretch.Select(push => window.PushOf(push.Id));
        var stretch = await PushWindow.OpenAsync(window.Session, window.ProjectId, pushes);
        stretch.Takes = window.Takes;
        var failures = await StoredFailure.OfTestsAsync<StoredFailure>(stretch, testIds, StoredFailure.Columns);
        var runs = await TestRuns.LoadAsync(stretch, jobs: null, failures, testIds);
        return firsts.Follow(testId => RunSeries.Split(runs.Of(testId))
            .Select(series => series.Runs.Select(run => run.Run)));
    }

    /// <summary>Changes are the latest pushes before the judged one that are not of the baseline's branch.</summary>
    private static async Task<ChangeRecord> CountChangesAsync(
        PushWindow window, PushKey judged, List<PastFailure> onBranch)
    {
        var sql = $"""
            SELECT id
            FROM pushes
            WHERE project_id = @ProjectId AND pushed_at >= @since AND (pushed_at, id) < (@PushedAt, @Id)
                AND NOT ({window.Session.In("id", "@PushIds")})
                AND EXISTS (SELECT 1 FROM jobs WHERE push_id = pushes.id)
            ORDER BY pushed_at DESC, id DESC
            LIMIT {ChangeRecord.MaxPushes}
            """;
        var since = window.Pushes[0].PushedAt;
        var push = window.PushOf(judged.Id);
        var ids = await window.Session.QueryAsync<long>(
            sql, new { window.ProjectId, window.PushIds, since, push.PushedAt, push.Id });
        var changes = ids.ConvertAll(id => new PushKey(id, Revision: "", Order: 0));
        var failures = await LoadFailuresAsync(window.Session, changes);

        // Where older failures were left out, so are the changes that they belong to.
        var oldest = failures.Count == FirstFailures.MaxFailures ? failures[^1].Push.Id : 0;
        return ChangeRecord.Count(ids.Count(id => id >= oldest), failures, onBranch);
    }

    private static async Task<List<PastFailure>> LoadFailuresAsync(Session session, List<PushKey> pushes)
    {
        var sql = $"""
            SELECT push_id, test_id, signature, signature_kind
            FROM jobs
            JOIN failures ON failures.job_id = jobs.id
            WHERE {session.In("push_id", "@ids")} AND jobs.failures > 0
                AND test_id + 0 IS NOT NULL AND NOT is_flaky AND NOT passed_on_retry AND NOT is_duplicate
            ORDER BY push_id DESC
            LIMIT {FirstFailures.MaxFailures}
            """;
        var keys = pushes.ToDictionary(push => push.Id);
        var rows = await session.QueryAsync<(long PushId, long TestId, string Signature, long Kind)>(
            sql, new { ids = session.List(keys.Keys) });
        return rows.ConvertAll(
            row => new PastFailure(keys[row.PushId], row.TestId, Signature.Parse(row.Signature, row.Kind)));
    }

    private sealed record Learned(BranchRecord Branch, List<PastFailure> Failures);
}
