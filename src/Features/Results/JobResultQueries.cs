using System.Text.Json.Serialization;

namespace Logherd.Features.Results;

/// <summary>The values are those of <see cref="RunEnding.Outcome"/>.</summary>
internal enum RunOutcome
{
    Passed = RunEnding.Passed,
    Failed = RunEnding.Failed,
    Skipped,
}

/// <summary>One run of a test in a job. The status is the runner's own word for how it ended.</summary>
internal sealed record TestResult(
    [property: JsonIgnore] long TestId,
    string Test,
    string? Subsuite,
    RunOutcome Outcome,
    string Status,
    double? DurationMs,
    int Attempts,
    long LogId);

/// <summary>Which of a job's results are wanted. With nothing set, it is all of them.</summary>
/// <param name="Outcome">How they ended.</param>
/// <param name="Name">A part of the test's name, in any case.</param>
/// <param name="SlowestFirst">Orders them by duration.</param>
internal sealed record ResultChoice(RunOutcome? Outcome = null, string? Name = null, bool SlowestFirst = false);

/// <summary>
/// Every result of a job. They lie in packs that hold only the tests' ids, and a job can have 100,000, so names are
/// looked up for as few as possible.
/// </summary>
internal sealed class JobResultQueries(Database database)
{
    public Listing<TestResult> List(Project project, string guid) => new PackedListing(database, project, guid);

    /// <summary>
    /// One page for people to browse. Without a choice it unpacks only that page, and counts tests rather than results:
    /// a test that ran several times has all its runs on one page.
    /// </summary>
    public Task<ListPage<TestResult>> BrowseAsync(
        Project project, string guid, ResultChoice choice, int offset, int limit, CancellationToken ct)
    {
        return database.ReadAsync(ReadAsync, ct);

        async Task<ListPage<TestResult>> ReadAsync(Session session)
        {
            var packs = await LoadPacksAsync(session, project, guid);
            if (choice == new ResultChoice())
            {
                var tests = packs.Sum(pack => pack.TestIds.Length);
                return new(tests, await NameAsync(session, Slice(packs, offset, limit)));
            }

            var chosen = await ChooseAsync(session, project, packs, choice);
            var ordered = choice.SlowestFirst ? chosen.OrderByDescending(run => run.DurationMs) : chosen.AsEnumerable();
            return new(chosen.Count, await NameAsync(session, [.. ordered.Skip(offset).Take(limit)]));
        }
    }

    private static async Task<List<Pack>> LoadPacksAsync(Session session, Project project, string guid)
    {
        const string sql = """
            SELECT logs.id, packs.data, test_sets.members
            FROM logs
            JOIN packs ON packs.log_id = logs.id
            JOIN test_sets ON test_sets.id = packs.set_id
            WHERE logs.job_id = @Id AND NOT logs.is_duplicate
            ORDER BY logs.id
            """;
        var job = await ExpiredResults.RequireJobAsync(session, project, guid);
        var packs = await session.QueryAsync<(long LogId, byte[] Data, byte[] Members)>(sql, new { job.Id });
        return packs.ConvertAll(pack => new Pack(pack.LogId, pack.Data, TestSet.Decode(pack.Members)));
    }

    private static List<TestResult> Slice(List<Pack> packs, int offset, int limit)
    {
        List<TestResult> results = [];
        var before = 0;
        foreach (var pack in packs)
        {
            var first = Math.Max(offset - before, 0);
            var last = Math.Min(offset + limit - before, pack.TestIds.Length) - 1;
            if (first <= last)
            {
                results.AddRange(ResultPack.Read(pack.Data, pack.TestIds, first, last).Select(pack.Unnamed));
            }

            before += pack.TestIds.Length;
        }

        return results;
    }

    private static async Task<List<TestResult>> ChooseAsync(
        Session session, Project project, List<Pack> packs, ResultChoice choice)
    {
        var sql = $"SELECT id FROM tests WHERE project_id = @Id AND {session.Contains("LOWER(name)", "LOWER(@Name)")}";
        var named = choice.Name is null
            ? null
            : (await session.QueryAsync<long>(sql, new { project.Id, choice.Name })).ToHashSet();
        return [.. packs.SelectMany(pack => pack.Decode().Where(IsChosen).Select(pack.Unnamed))];

        bool IsChosen(PackedRun run) =>
            (choice.Outcome is null || run.Ending.Outcome == (int)choice.Outcome)
            && (named is null || named.Contains(run.TestId));
    }

    private static async Task<List<TestResult>> NameAsync(Session session, List<TestResult> results)
    {
        var names = await CatalogTest.LoadNamesAsync(session, results.Select(result => result.TestId));
        return results.ConvertAll(result =>
            result with { Test = names[result.TestId].Name, Subsuite = names[result.TestId].Subsuite });
    }

    private sealed record Pack(long LogId, byte[] Data, long[] TestIds)
    {
        public PackedRun[] Decode() => ResultPack.Decode(Data, TestIds);

        public TestResult Unnamed(PackedRun run)
        {
            var (outcome, status, attempts) = run.Ending;
            return new TestResult(
                run.TestId, Test: "", Subsuite: null, (RunOutcome)outcome, status, run.DurationMs, attempts, LogId);
        }
    }

    /// <summary>Names all results only if the query filters or sorts on names, and otherwise just its page.</summary>
    private sealed record PackedListing(Database Database, Project Project, string Guid) : InMemoryListing<TestResult>
    {
        public override Task<ListPage<TestResult>> ReadAsync(ListQuery<TestResult> query, CancellationToken ct) =>
            Database.ReadAsync(session => ReadAsync(session, query), ct);

        private async Task<ListPage<TestResult>> ReadAsync(Session session, ListQuery<TestResult> query)
        {
            var packs = await LoadPacksAsync(session, Project, Guid);
            var results = packs.SelectMany(pack => pack.Decode().Select(pack.Unnamed)).ToList();
            var tested = query.Filters.Select(filter => filter.Field).Concat(query.Order.Select(order => order.Field));
            if (tested.Any(field => field.MemberName is nameof(TestResult.Test) or nameof(TestResult.Subsuite)))
            {
                return Apply(query, await NameAsync(session, results));
            }

            var page = Apply(query, results);
            return page with { Rows = await NameAsync(session, page.Rows) };
        }
    }
}
