using Logherd.Formats;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Results;

/// <summary>Stores all the results of one log as a pack and its tallies. The caller holds the project's lock.</summary>
internal static class PackWriter
{
    public static async Task WriteAsync(Session session, LeasedLog log, ParsedLog parsed, TestCatalog tests)
    {
        const string sql = """
            INSERT INTO packs (log_id, set_id, data) VALUES (@Id, @setId, @data);
            INSERT INTO tallies (log_id, project_id, job_id, set_id, data)
            VALUES (@Id, @ProjectId, @JobId, @setId, @tallies)
            """;
        var results = parsed.Results;
        if (results.Count == 0)
        {
            return;
        }

        var names = new ListView<TestName>(results.Count, index => NameOf(results[index]));
        var testIds = await tests.InternAsync(session, log.ProjectId, names);
        var order = SortByTest(testIds);
        var runs = new ListView<PackedRun>(results.Count, index => ToRun(results[order[index]], testIds[index]));

        var setId = await TestSet.InternAsync(session, log.ProjectId, WithoutRepeats(testIds));
        var namesAreUnique = parsed.Format is LogFormats.Mozlog or LogFormats.WptReport or LogFormats.GoTest;
        var tallies = TestTallies.Encode(runs, namesAreUnique);
        var data = ResultPack.Encode(runs);
        await session.ExecuteAsync(sql, new { log.Id, log.ProjectId, log.JobId, setId, tallies, data });
    }

    private static TestName NameOf(TestResult result) => new(result.Test, result.Subsuite);

    private static PackedRun ToRun(TestResult result, long testId) =>
        new(testId, new RunEnding((int)result.Outcome, result.Status, result.Attempts), result.DurationMs);

    /// <summary>
    /// Sorts the ids, and tells where each came from. A test's repeats stay in the order they ran in.
    /// </summary>
    private static int[] SortByTest(long[] testIds)
    {
        var order = Enumerable.Range(0, testIds.Length).ToArray();
        Array.Sort(testIds, order);
        var first = 0;
        for (var index = 1; index <= testIds.Length; index++)
        {
            if (index == testIds.Length || testIds[index] != testIds[first])
            {
                order.AsSpan(first..index).Sort();
                first = index;
            }
        }

        return order;
    }

    private static List<long> WithoutRepeats(long[] sortedIds) =>
        [.. sortedIds.Where((id, index) => index == 0 || id != sortedIds[index - 1])];
}
