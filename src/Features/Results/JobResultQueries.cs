using Logherd.Features.History;

namespace Logherd.Features.Results;

/// <summary>
/// Which of a job's results are wanted. With nothing set, it is all of them in the order of their ids.
/// </summary>
/// <param name="Outcome">As in <see cref="RunEnding"/>.</param>
/// <param name="Name">A part of the test's name, in any case.</param>
/// <param name="SlowestFirst">Orders them by duration.</param>
internal sealed record ResultChoice(int? Outcome = null, string? Name = null, bool SlowestFirst = false);

/// <summary>One page of a job's results. Names are looked up for that page only.</summary>
/// <param name="Total">How many tests there are to page through, or results if there is a choice.</param>
/// <param name="Results">A test that ran several times has all its runs on one page.</param>
internal sealed record JobResultPage(long Total, List<(TestName Test, PackedRun Run)> Results)
{
    public static async Task<JobResultPage> ReadAsync(
        Session session, long projectId, long jobId, ResultChoice choice, int offset, int limit)
    {
        var packs = await JobResultList.LoadPacksAsync(session, jobId);
        var (total, runs) = choice == new ResultChoice()
            ? Slice(packs, offset, limit)
            : await ChooseAsync(session, projectId, packs, choice, offset, limit);
        var names = await PackedResults.LoadNamesAsync(session, runs.Select(run => run.TestId));
        return new JobResultPage(total, runs.ConvertAll(run => (names[run.TestId], run)));
    }

    private static (long, List<PackedRun>) Slice(List<LogPack> packs, int offset, int limit)
    {
        List<PackedRun> runs = [];
        var before = 0;
        foreach (var pack in packs)
        {
            var first = Math.Max(offset - before, 0);
            var last = Math.Min(offset + limit - before, pack.TestIds.Length) - 1;
            if (first <= last)
            {
                runs.AddRange(ResultPack.Read(pack.Data, pack.TestIds, first, last));
            }

            before += pack.TestIds.Length;
        }

        return (before, runs);
    }

    private static async Task<(long, List<PackedRun>)> ChooseAsync(
        Session session, long projectId, List<LogPack> packs, ResultChoice choice, int offset, int limit)
    {
        var sql = $"""
            SELECT id FROM tests WHERE project_id = @projectId AND {session.Contains("LOWER(name)", "LOWER(@Name)")}
            """;
        var named = choice.Name is null
            ? null
            : (await session.QueryAsync<long>(sql, new { projectId, choice.Name })).ToHashSet();
        var chosen = packs
            .SelectMany(pack => ResultPack.Decode(pack.Data, pack.TestIds))
            .Where(run => choice.Outcome is null || run.Ending.Outcome == choice.Outcome)
            .Where(run => named is null || named.Contains(run.TestId))
            .ToList();
        var ordered = choice.SlowestFirst ? chosen.OrderByDescending(run => run.DurationMs) : chosen.AsEnumerable();
        return (chosen.Count, [.. ordered.Skip(offset).Take(limit)]);
    }
}
